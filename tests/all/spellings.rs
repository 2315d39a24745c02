//! A text is read as its language means it, or refused with a fix that works.
