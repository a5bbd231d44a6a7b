       IDENTIFICATION DIVISION.
       PROGRAM-ID. PORTED.
       DATA DIVISION.
       FILE SECTION.
       FD  LEDGER.
       01  LEDGER-RECORD     PIC X(8).
       01  LEDGER-HEAD.
           05  HEAD-KIND     PIC X.
           05  HEAD-REST     PIC X(7).
       FD  NOTES.
       01  NOTE.
           05  NOTE-LEN      PIC 9.
           05  NOTE-CHAR     PIC X OCCURS 0 TO 5 DEPENDING ON NOTE-LEN.
       WORKING-STORAGE SECTION.
       77  I                 PIC S9(4) COMP VALUE 1.
       77  J                 PIC 9 VALUE 2.
       77  USED              PIC 99 VALUE 2.
       01  STAMP             PIC 9(8) VALUE 20240229.
       01  STAMP-PARTS REDEFINES STAMP.
           05  STAMP-YEAR    PIC 9(4).
           05  FILLER        PIC X(4).
       01  CUSTOMER.
           05  NAME          PIC X(10) VALUE 'Ada'.
           05  STATE         PIC X VALUE 'O'.
               88  CLOSED    VALUE 'C' FALSE 'O'.
               88  KNOWN     VALUE 'C' 'O'.
           05  HOME.
               10  ZIP       PIC 9(5) VALUE 11111.
               10  TOWN      PIC X(4) VALUE 'Bath'.
           05  OFFICE.
               10  TOWN      PIC X(6).
               10  ZIP       PIC S9(7) COMP-3.
       01  GRID.
           05  GRID-ROW OCCURS 2.
               10  CELL      PIC S99 COMP-3 OCCURS 3.
               10  MARK      PIC X.
                   88  SEEN  VALUE 'Y'.
       01  QUEUE.
           05  WAITING       PIC XX OCCURS 1 TO 4 DEPENDING ON USED.
       01  AMOUNTS.
           05  BALANCE       PIC S9(7)V99 COMP-3.
           05  RATE          PIC 9V9(4) VALUE 1.005.
           05  QUOTIENT      PIC 9V9.
           05  LEFT-OVER     PIC S9V99.
           05  SIGNED-N      PIC S9(7).
       01  LINE-TEXT         PIC X(12).
       01  WIDE              PIC N(4).
       PROCEDURE DIVISION.
           STOP RUN.
