/* Four processes pass three waiting rooms, each of which holds one of them back. */
#define COUNT 4
byte room[COUNT], latest[COUNT], inside;

active [COUNT] proctype guest() {
    byte next, other;
    do
    :: for (next : 1 .. COUNT - 1) {
           room[_pid] = next;
           latest[next] = _pid;
           for (other : 0 .. COUNT - 1) {
               other == _pid || room[other] < next || latest[next] != _pid
           }
       }
       inside++;
       assert(inside == 1);
       inside--;
       room[_pid] = 0
    od
}

ltl someone_enters { [] (room[0] > 0 -> <> (inside == 1)) }
