       01  ACCOUNT.
           COPY ACCTDATA.
