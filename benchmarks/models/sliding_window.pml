/* Go-back-N over lines that lose messages. The receiver has to get the numbers in order. */
#define WINDOW 3
#define NUMBERS (WINDOW + 1)
chan data = [WINDOW] of { byte, byte };
chan acks = [WINDOW] of { byte };
byte delivered;

active proctype sender() {
    byte oldest, sent, payload, ack;
    do
    :: sent < WINDOW && nfull(data) -> data!(oldest + sent) % NUMBERS, (payload + sent) % 16; sent++
    :: acks?ack ->
       ack = (ack + NUMBERS - oldest) % NUMBERS;
       oldest = (oldest + ack) % NUMBERS;
       payload = (payload + ack) % 16;
       sent = (ack > sent -> 0 : sent - ack)
    :: timeout -> sent = 0
    od
}

active proctype receiver() {
    byte expected, number, payload;
    do
    :: data?_, _
    :: data?number, payload ->
       if
       :: number == expected ->
progress:  assert(payload == delivered);
           delivered = (delivered + 1) % 16;
           expected = (expected + 1) % NUMBERS
       :: else
       fi;
       if
       :: acks!expected
       :: skip
       fi
    od
}
