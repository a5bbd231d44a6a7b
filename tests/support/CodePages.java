import java.nio.charset.Charset;
import java.util.StringJoiner;

/** Prints a line for each code page that is named: the character of each byte, in decimal. */
public class CodePages {
    public static void main(String[] names) {
        for (String name : names) {
            StringJoiner line = new StringJoiner(" ");
            for (int value = 0; value < 256; value++) {
                String text = new String(new byte[] {(byte) value}, Charset.forName(name));
                line.add(Integer.toString(text.isEmpty() ? 0xFFFD : text.charAt(0)));
            }
            System.out.println(line);
        }
    }
}
