/* Each node of a ring passes on the numbers that beat its own. Whoever gets its own number back is the leader. */
#define COUNT 7
mtype = { bid, done };
chan wire[COUNT] = [COUNT] of { mtype, byte };
byte leaders;

proctype node(chan from, to; byte own) {
    byte seen;
    to!bid(own);
    do
    :: from?bid(seen) ->
       if
       :: seen > own -> to!bid(seen)
       :: seen == own -> leaders++; assert(own == COUNT); to!done(own)
       :: else
       fi
    :: from?done(seen) ->
       if
       :: seen != own -> to!done(seen)
       :: else
       fi;
       break
    od
}

init {
    byte at;
    atomic { for (at : 0 .. COUNT - 1) { run node(wire[at], wire[(at + 1) % COUNT], (3 * at) % COUNT + 1) } }
}

ltl one_leader { <> [] (leaders == 1) }
