       01  ACCOUNT-RECORD.
           05  ACCT-ID         PIC 9(6).
           05  ACCT-NAME       PIC X(16).
           05  ACCT-BALANCE    PIC S9(7)V99 COMP-3.
           05  ACCT-STATUS     PIC X.
               88  CLOSED      VALUE 'C'.
