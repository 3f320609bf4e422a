/* A bank sends payments over a line that can lose acknowledgements. When one is overdue, it sends the payment again.
   Each payment should be booked exactly once. Is it? */

#ifndef PAYMENTS
#define PAYMENTS 3
#endif

mtype = { pay, ack };
chan line = [1] of { mtype, byte };
chan back = [1] of { mtype, byte };
byte sent, booked;

active proctype Sender() {
  do
  :: sent < PAYMENTS ->
     sent++;
     do
     :: line!pay(sent);
        if
        :: back?ack(eval(sent)) -> break
        :: timeout -> printf("payment %d is overdue\n", sent)
        fi
     od
  :: else -> break
  od
}

active proctype Receiver() {
  byte number;
end:
  do
  :: line?pay(number) ->
#ifdef MENDED
     if
     :: number > booked -> booked++
     :: else
     fi;
#else
     booked++;
#endif
     assert(booked <= sent);
     if
     :: back!ack(number)
     :: printf("the acknowledgement is lost\n")
     fi
  od
}

ltl first_arrives { <> (booked > 0) }
