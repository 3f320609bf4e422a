/* Clerks share two printers and two scanners. Some take a printer first, and some a scanner. */
byte printers = 2, scanners = 2, busy;

inline take(device) { atomic { device > 0; device-- } }
inline work() { busy++; assert(busy <= 2); busy--; printers++; scanners++ }

active [4] proctype copying() { do :: take(scanners); take(printers); work() od }
active [4] proctype checking() { do :: take(printers); take(scanners); work() od }

ltl at_most_two { [] (printers <= 2) }
