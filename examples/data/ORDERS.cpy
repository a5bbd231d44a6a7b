      * A day's orders: a header, the orders, and a trailer.
       01  DAY-HEADER.
           05  KIND            PIC X VALUE 'H'.
           05  TRADING-DATE    PIC 9999/99/99.
       01  SALES-ORDER.
           05  KIND            PIC X VALUE 'O'.
           05  ORDER-NO        PIC 9(5) COMP-3.
           05  LINE-COUNT      PIC S9(4) COMP.
           05  ORDER-LINE      OCCURS 1 TO 20 DEPENDING ON LINE-COUNT.
               10  PRODUCT     PIC X(10).
               10  QUANTITY    PIC S9(4) COMP.
               10  UNIT-PRICE  PIC S9(5)V99 COMP-3.
       01  DAY-TRAILER.
           05  KIND            PIC X VALUE 'T'.
           05  DAY-TOTAL       PIC S9(9)V99 COMP-3.
