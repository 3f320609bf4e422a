/* Five caches keep one line coherent through a home that serves one request at a time. */
#define COUNT 5
mtype = { invalid, shared, owned };
mtype line[COUNT] = invalid;
chan requests = [2] of { byte, mtype };
chan replies[COUNT] = [1] of { mtype };
chan recalls[COUNT] = [0] of { bit };

active [COUNT] proctype cache() {
    bit is_waiting;
    do
    :: atomic { !is_waiting && line[_pid] == invalid && nfull(requests) -> requests!_pid, shared; is_waiting = 1 }
    :: atomic { !is_waiting && line[_pid] != owned && nfull(requests) -> requests!_pid, owned; is_waiting = 1 }
    :: atomic { replies[_pid]?line[_pid] -> is_waiting = 0 }
    :: atomic { recalls[_pid]?_ -> line[_pid] = invalid }
    od
}

active proctype home() {
    byte asker, other;
    mtype wanted;
    do
    :: requests?asker, wanted ->
       for (other : 0 .. COUNT - 1) {
           empty(replies[other]);
           if
           :: other != asker && (line[other] == owned || (wanted == owned && line[other] == shared)) -> recalls[other]!0
           :: else
           fi
       }
       replies[asker]!wanted
    od
}

ltl coherent { [] !(line[0] == owned && line[1] != invalid) }
ltl keeps_its_line { [] (line[0] == owned -> [] (line[0] == owned)) }
