(* Where a premise fails, there is nothing else to prove. *)
Ltac refute premise := exfalso; revert premise; lazymatch goal with
  | |- ~ ?fact -> False => let denial := fresh in intro denial; apply denial
  | |- _ <= _ -> False => apply Rlt_not_le | |- _ >= _ -> False => apply Rlt_not_ge
  | |- _ < _ -> False => apply Rle_not_lt | |- _ > _ -> False => apply Rle_not_gt end; subtract.
