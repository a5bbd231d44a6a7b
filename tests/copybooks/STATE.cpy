      * What the random statements work on. S items are read, and T
      * items written. P items hold positions, and C items counts.
       01  STATE.
           05  FLAG    PIC X.
           05  S1      PIC X.
           05  S2      PIC XX.
           05  S5      PIC X(5).
           05  S12     PIC X(12).
           05  SG.
               10  SG1 PIC X(3).
               10  SG2 PIC X(6).
           05  ST      PIC X(4) OCCURS 3.
           05  SU      PIC 9(4).
           05  SS      PIC S999.
           05  SL      PIC S999 SIGN LEADING SEPARATE.
           05  SV      PIC X(14).
           05  SC      PIC X(6).
           05  T1      PIC X.
           05  T3      PIC X(3).
           05  T9      PIC X(9).
           05  T20     PIC X(20).
           05  TT      PIC X(5) OCCURS 3.
           05  TJ      PIC X(6) JUSTIFIED.
           05  TE      PIC XX/XX.
           05  TU      PIC 9(3).
           05  TG.
               10  GX  PIC X(3).
               10  GA  PIC A(2).
               10  FILLER PIC X(2).
               10  GE  PIC XBX.
               10  GZ  PIC ZZ9.9.
               10  GT  OCCURS 2.
                   15  GN PIC 99.
                   15  GY PIC X.
           05  P1      PIC 99.
           05  P2      PIC S9(4) COMP.
           05  P3      PIC 9 COMP-3.
           05  C1      PIC 999.
           05  C2      PIC S9(4) COMP.
           05  C3      PIC S9(5) COMP-3.
           05  DAYS    PIC 9(7).
           05  N1      PIC S999.
           05  N2      PIC 9(5)V99.
           05  N3      PIC S9(7)V99 COMP-3.
           05  N4      PIC S9(4) COMP.
           05  N5      PIC S9V9(4) COMP-3.
           05  N6      PIC S9(15)V999 COMP-3.
           05  N7      PIC S9(9) COMP.
           05  NT      PIC S9(3)V9 COMP-3 OCCURS 3.
           05  MG.
               10  M1  PIC S999V9.
               10  MI.
                   15  M2 PIC S9(5) COMP-3.
               10  M3  PIC S99.
           05  MH.
               10  MI.
                   15  M2 PIC S9(4)V99.
               10  M1  PIC S9(4) COMP-3.
               10  M4  PIC S99.
