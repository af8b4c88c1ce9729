/** The bytes that the scanners look for. A bundler inlines these, but makes variables of constants. */
export const enum Byte {
  TAB = 9,
  LF = 10,
  CR = 13,
  SPACE = 32,
  PLUS = 43,
  MINUS = 45,
  POINT = 46,
  ZERO = 48,
  COLON = 58,
  LETTER_E = 101,
}
