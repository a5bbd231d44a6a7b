       01  COMMAREA.
           05  MONTHS          PIC 99.
           05  ACCOUNT-DATA.
           COPY ACCTDATA.
           05  REPLY-TO        PIC X(20) VALUE SPACES.
           05  REPLY-CODE      PIC 99 VALUE 0.
               88  OVERDRAWN   VALUE 4.
