       01  CUSTOMER-RECORD.
           05  RECORD-KIND         PIC X.
           05  CUSTOMER-ID         PIC 9(9).
           05  CUSTOMER-NAME       PIC X(40).
           05  CITY                PIC X(20).
           05  POSTAL-CODE         PIC X(10).
       01  PAYMENT-RECORD.
           05  FILLER              PIC X VALUE 'P'.
           05  CUSTOMER-ID         PIC 9(9).
           05  PAID-ON             PIC 9(8).
           05  AMOUNT              PIC S9(9)V99 COMP-3.
           05  REMARK              PIC X(30).
       01  ORDER-RECORD.
           05  FILLER              PIC X VALUE 'O'.
           05  CUSTOMER-ID         PIC 9(9).
           05  ORDERED-ON          PIC 9(8).
           05  LINE-COUNT          PIC S9(4) COMP.
           05  ORDER-LINE OCCURS 1 TO 12 DEPENDING ON LINE-COUNT.
               10  SKU             PIC X(10).
               10  QUANTITY        PIC S9(4) COMP.
               10  PRICE           PIC S9(7)V99 COMP-3.
