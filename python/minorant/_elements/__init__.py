"""Arrays of problems, behind `minorant.elementwise`. Only that module imports this one, which needs NumPy.

The elements are taken chunk by chunk. Those that share a *template*, one compiled formula with parameters,
are solved together by the native side. Any other is solved alone, by the functions for one problem.
"""
