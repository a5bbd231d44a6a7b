use cobol_layout::copybook;

copybook!(text = "01 A PIC X.", storage = "my work");
copybook!(text = "01 A PIC X. 01 B PIC X. 01 C REDEFINES A PIC 9.", storage = "Work");
copybook!(text = "01 A. 05 T PIC X OCCURS 1 TO 3 DEPENDING ON N.", storage = "Work");

fn main() {}
