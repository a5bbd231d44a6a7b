       01  SALE.
           05  KIND        PIC X.
           05  AMOUNT      PIC 999V99.
       01  TAIL.
           05  KIND        PIC X.
           05  TAIL-COUNT  PIC 99.
           05  TAIL-TOTAL  PIC 999V99.
