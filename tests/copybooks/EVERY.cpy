      * One item of each storage format.
       01  EVERY-FORMAT.
           05  ZONED-SHORT     PIC S9(3)V99.
           05  ZONED-PLAIN     PIC 9(12).
           05  ZONED-LONG      PIC S9(21)V9(10) SIGN LEADING.
           05  ZONED-SEPARATE  PIC S99PP SIGN TRAILING SEPARATE.
           05  PACKED-SHORT    PIC S9(4) COMP-3.
           05  PACKED-PLAIN    PIC 9(13)V99 COMP-3.
           05  PACKED-LONG     PIC SV9(31) COMP-3.
           05  HALFWORD        PIC S9(4) COMP.
           05  DOUBLEWORD      PIC 9(16)V99 COMP-5.
           05  SINGLE          COMP-1.
           05  DOUBLE          COMP-2.
           05  SCIENTIFIC      PIC -9V9(4)E-99.
           05  CHEQUE          PIC $**,**9.99CR.
           05  FLOATING        PIC --,--9.9.
           05  BLANKED         PIC 999 BLANK WHEN ZERO.
           05  WORDS           PIC X(70).
           05  RIGHT-WORDS     PIC X(5) JUSTIFIED.
           05  SLASHED         PIC XX/XX.
           05  WIDE            PIC N(3).
           05  WIDE-NUMBER     PIC S99 NATIONAL SIGN LEADING SEPARATE.
           05  UNICODE         PIC U(2).
