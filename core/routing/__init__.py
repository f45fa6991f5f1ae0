"""Which routes a demand may take: paths, rules, first routes and proofs that there are none."""
