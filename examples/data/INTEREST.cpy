      * The records and the working storage of the interest job.
       01  MASTER.
           05  ACCOUNT-ID          PIC 9(9).
           05  HOLDER              PIC X(24).
           05  BALANCE             PIC S9(11)V99 COMP-3.
           05  YEARLY-RATE         PIC S99V999 COMP-3.
           05  POSTINGS            PIC S9(4) COMP.
           05  LAST-POSTED         PIC 9(8).
       01  POSTING.
           05  POSTED-TO           PIC 9(9).
           05  POSTED-ON           PIC 9(8).
           05  KIND                PIC X.
               88  CREDIT          VALUE 'C'.
           05  AMOUNT              PIC S9(7)V99.
       01  DETAIL-LINE.
           05  SHOWN-ID            PIC Z(8)9.
           05  FILLER              PIC XX VALUE SPACES.
           05  SHOWN-HOLDER        PIC X(20).
           05  SHOWN-DAY           PIC 9999/99/99.
           05  SHOWN-INTEREST      PIC -(10)9.99.
           05  SHOWN-BALANCE       PIC BZZ,ZZZ,ZZZ,ZZ9.99CR.
       01  TOTALS.
           05  INTEREST            PIC S9(9)V99 COMP-3 VALUE 0.
           05  ALL-INTEREST        PIC S9(13)V99 COMP-3 VALUE 0.
       01  TOTAL-LINE.
           05  FILLER              PIC X(52) VALUE 'INTEREST PAID'.
           05  SHOWN-TOTAL         PIC $$,$$$,$$$,$$$,$$9.99-.
