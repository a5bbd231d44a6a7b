       01  MEMBER.
           05  MEMBER-ID       PIC 9(5) COMP-3.
           05  STANDING        PIC X VALUE 'A'.
               88  ACTIVE      VALUE 'A' 'N'.
               88  ON-HOLD     VALUE 'H'.
           05  NEWSLETTER      PIC X VALUE 'Y'.
               88  SUBSCRIBED  VALUE 'Y' FALSE 'N'.
           05  JOINED          PIC 9(8).
           05  HOME.
               10  TOWN        PIC X(6).
               10  ZIP         PIC 9(5).
           05  OFFICE.
               10  TOWN        PIC X(6).
               10  ZIP         PIC 9(5).
           05  BALANCE         PIC S9(5)V99 COMP-3.
           05  VISITS          PIC S9(4) COMP OCCURS 2.
           05  WEIGHT          COMP-2.
           05  FEE-COUNT       PIC 9.
           05  FEE             OCCURS 0 TO 3 DEPENDING ON FEE-COUNT.
               10  AMOUNT      PIC S9(3)V99.
               10  PAID-BY     PIC X VALUE '?'.
           05  NOTE            PIC X(4) VALUE 'NONE'.
