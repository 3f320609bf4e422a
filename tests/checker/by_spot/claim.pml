never {
T0_init:
	if
	:: (1) -> goto T0_init
	:: (q) -> goto T0_b
	:: (p) -> goto accept_a
	fi;
accept_a:
	if
	:: (p) -> goto accept_a
	fi;
T0_b:
	if
	:: (!p) -> goto accept_a
	fi;
}
