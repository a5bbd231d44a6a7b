      * Works out a month's interest on the open accounts in credit.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. MONTHLY.
       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT ACCOUNTS ASSIGN TO 'accounts.dat' SEQUENTIAL.
       DATA DIVISION.
       FILE SECTION.
       FD  ACCOUNTS.
       01  ACCOUNT-IN      PIC X(28).
       WORKING-STORAGE SECTION.
       COPY ACCOUNT.
       77  RATE            PIC 9V99 VALUE 1.25.
       77  INTEREST        PIC S9(7)V99 COMP-3.
       77  PAID            PIC S9(9)V99 COMP-3 VALUE 0.
       77  SHOWN           PIC Z,ZZZ,ZZ9.99.
       01  NOTICE          PIC X(20).
       PROCEDURE DIVISION.
           OPEN INPUT ACCOUNTS
           PERFORM FOREVER
               READ ACCOUNTS INTO ACCOUNT-RECORD
                   AT END EXIT PERFORM
               END-READ
               IF NOT CLOSED AND ACCT-BALANCE > 0
                   COMPUTE INTEREST ROUNDED = ACCT-BALANCE * RATE / 1200
                   ADD INTEREST TO PAID
               END-IF
           END-PERFORM
           MOVE PAID TO SHOWN
           STRING 'PAID ' FUNCTION TRIM (SHOWN) DELIMITED BY SIZE
               INTO NOTICE
           DISPLAY NOTICE
           CLOSE ACCOUNTS
           STOP RUN.
