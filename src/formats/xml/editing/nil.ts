// XML's spelling of null.
export const NIL = 'xsi:nil';
export const XSI = { attribute: 'xmlns:xsi', namespace: 'http://www.w3.org/2001/XMLSchema-instance' };

/** Whether new markup needs the namespace to be declared. */
export function usesNil(markup: string): boolean {
  return /(?:^|<[^<>]*)\sxsi:nil=["']/.test(markup);
}
