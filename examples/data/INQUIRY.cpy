       01  INQUIRY.
           05  WANTED-ID       PIC 9(6).
           05  OUTCOME         PIC X.
               88  FOUND       VALUE 'F'.
               88  UNKNOWN     VALUE 'U'.
           05  ANSWER.
               10  ANSWER-ID   PIC 9(6).
               10  HOLDER      PIC X(16).
               10  BALANCE     PIC S9(7)V99 COMP-3.
               10  STATE       PIC X.
