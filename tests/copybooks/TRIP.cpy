      * Nested and uneven tables, with a REDEFINES over a count.
       01  TRIP.
           05  KIND                PIC X.
               88  RETURN-TRIP     VALUE 'R'.
           05  LEG-COUNT           PIC 9.
           05  LEG-COUNT-TEXT      REDEFINES LEG-COUNT PIC X.
           05  SEAT-COUNT          PIC 9 COMP-3.
           05  LEG                 OCCURS 0 TO 3 DEPENDING ON LEG-COUNT.
               10  STOP-COUNT      PIC 9.
               10  HALT            PIC XX OCCURS 0 TO 4
                                   DEPENDING ON STOP-COUNT.
               10  COACH.
                   15  SEAT        PIC 99 COMP OCCURS 0 TO 2
                                   DEPENDING ON SEAT-COUNT.
                   15  CLASS-CODE  PIC X.
           05  FARE                PIC S9(3)V99 COMP-3.
           05  REMARK              PIC X(4).
           05  REBATE              REDEFINES REMARK.
               10  PERCENT         PIC S999 COMP-3.
               10  REASON          PIC XX.
