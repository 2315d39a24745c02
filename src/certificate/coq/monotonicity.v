(* No interval decides a claim whose sides meet. But a margin that has its sign at a, and grows away from a, keeps
   it: this is the mean value theorem. Each of the three signs is `Rle 0` or `Rlt 0`, and `near` bounds x on the far side. *)
Section Growth.
  Variables (sign first rate near : R -> Prop) (f g : R -> R) (a x : R).
  Hypothesis adds_up : forall u v step, first u -> rate v -> 0 < step -> sign (u + v * step).

  Lemma grows_right : a < x -> (forall t, t <= x -> near t) ->
    (forall t, a <= t -> t <= a -> first (f t)) ->
    (forall t, a <= t -> near t -> derivable_pt_lim f t (g t)) ->
    (forall t, a < t -> near t -> rate (g t)) -> sign (f x).
  Proof.
    intros beyond inside start derived grows.
    destruct (MVT_cor2 f g a x beyond) as [t [mean between]]; [intros; apply derived, inside; lra |].
    replace (f x) with (f a + g t * (x - a)) by lra.
    apply adds_up; [apply start | apply grows; [| apply inside] |]; lra.
  Qed.

  Lemma grows_left : x < a -> (forall t, x <= t -> near t) ->
    (forall t, a <= t -> t <= a -> first (f t)) ->
    (forall t, near t -> t <= a -> derivable_pt_lim f t (- g t)) ->
    (forall t, near t -> t < a -> rate (g t)) -> sign (f x).
  Proof.
    intros beyond inside start derived grows.
    destruct (MVT_cor2 f (fun t => - g t) x a beyond) as [t [mean between]];
      [intros; apply derived; [apply inside |]; lra |].
    replace (f x) with (f a + g t * (a - x)) by lra.
    apply adds_up; [apply start | apply grows; [apply inside |] |]; lra.
  Qed.
End Growth.

(* The rules of calculus. Each condition, such as a positive argument of ln, must be among the hypotheses. *)
Lemma derivative_is f x u v : derivable_pt_lim f x u -> u = v -> derivable_pt_lim f x v.
Proof. now intros ? <-. Qed.
Lemma derivative_of_inverse u : 0 < u \/ 0 < - u -> derivable_pt_lim Rinv u (- (/ u) ^ 2).
Proof.
  intros apart. apply (derivable_pt_lim_ext (fun t => 1 / t)); [intros; apply Rmult_1_l |].
  eapply derivative_is; [apply (derivable_pt_lim_div (fun _ => 1) (fun t => t)) |];
    [apply derivable_pt_lim_const | apply derivable_pt_lim_id | | unfold Rsqr; field]; lra.
Qed.
Ltac derive :=
  let chain f g rule := eapply (derivable_pt_lim_comp f g); [derive | apply rule; auto] in
  lazymatch goal with |- derivable_pt_lim ?term _ _ => lazymatch term with
  | fun _ => ?c => apply (derivable_pt_lim_const c)
  | fun x => x => apply derivable_pt_lim_id
  | fun x => @?f x + @?g x => eapply (derivable_pt_lim_plus f g); derive
  | fun x => @?f x - @?g x => eapply (derivable_pt_lim_minus f g); derive
  | fun x => @?f x * @?g x => eapply (derivable_pt_lim_mult f g); derive
  | fun x => - @?f x => eapply (derivable_pt_lim_opp f); derive
  | fun x => / @?f x => chain f Rinv derivative_of_inverse
  | fun x => @?f x ^ ?n => chain f (fun u => u ^ n) derivable_pt_lim_pow
  | fun x => sqrt (@?f x) => chain f sqrt derivable_pt_lim_sqrt
  | fun x => exp (@?f x) => chain f exp derivable_pt_lim_exp
  | fun x => ln (@?f x) => chain f ln derivable_pt_lim_ln
  | fun x => sin (@?f x) => chain f sin derivable_pt_lim_sin
  | fun x => cos (@?f x) => chain f cos derivable_pt_lim_cos
  | fun x => atan (@?f x) => chain f atan derivable_pt_lim_atan
  end end.
Ltac differentiate x := unfold Rdiv in *; eapply derivative_is; [derive | cbn [INR Init.Nat.pred]; algebra x].
