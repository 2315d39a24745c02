Lemma sin_turned u v : v = cos (u - PI / 2) -> v = sin u.
Proof. intros ->. now rewrite <- cos_neg, Ropp_minus_distr, cos_shift. Qed.
Lemma cos_turned u v : - v = cos (u - PI) -> v = cos u.
Proof. rewrite cos_minus, cos_PI, sin_PI. lra. Qed.
Lemma cos_mirrored u v : v = cos (- u) -> v = cos u. Proof. now rewrite cos_neg. Qed.
