           10  HOLDER          PIC X(20).
           10  BALANCE         PIC S9(9)V99 COMP-3.
           10  YEARLY-RATE     PIC 99V99.
