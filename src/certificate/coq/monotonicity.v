(* No interval decides a claim whose sides meet. But a margin that is not negative at a, and grows away from a,
   keeps its sign: this is the mean value theorem. `near` is the bound on x at the far side. *)
Lemma grows_right (sign : R -> R -> Prop) (near : R -> Prop) (f g : R -> R) a x :
  sign = Rle \/ sign = Rlt -> a < x -> (forall t, t <= x -> near t) ->
  (forall t, a <= t -> t <= a -> 0 <= f t) ->
  (forall t, a <= t -> near t -> derivable_pt_lim f t (g t)) ->
  (forall t, a < t -> near t -> sign 0 (g t)) -> sign 0 (f x).
Proof.
  intros kind beyond inside start derived grows.
  destruct (MVT_cor2 f g a x beyond) as [t [mean between]]; [intros; apply derived, inside; lra |].
  assert (0 <= f a) by (apply start; lra). assert (sign 0 (g t)) by (apply grows, inside; lra).
  destruct kind as [-> | ->]; nra.
Qed.
Lemma grows_left (sign : R -> R -> Prop) (near : R -> Prop) (f g : R -> R) a x :
  sign = Rle \/ sign = Rlt -> x < a -> (forall t, x <= t -> near t) ->
  (forall t, a <= t -> t <= a -> 0 <= f t) ->
  (forall t, near t -> t <= a -> derivable_pt_lim f t (- g t)) ->
  (forall t, near t -> t < a -> sign 0 (g t)) -> sign 0 (f x).
Proof.
  intros kind beyond inside start derived grows.
  destruct (MVT_cor2 f (fun t => - g t) x a beyond) as [t [mean between]];
    [intros; apply derived; [apply inside |]; lra |].
  assert (0 <= f a) by (apply start; lra). assert (sign 0 (g t)) by (apply grows; [apply inside |]; lra).
  destruct kind as [-> | ->]; nra.
Qed.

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
