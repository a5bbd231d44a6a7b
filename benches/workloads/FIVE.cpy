       01 RECORD-OF-FIVE.
          05 F1 :TYPE:.
          05 F2 :TYPE:.
          05 F3 :TYPE:.
          05 F4 :TYPE:.
          05 F5 :TYPE:.
