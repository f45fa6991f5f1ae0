"""The integer programme: building it, and proving optimality with HiGHS."""
