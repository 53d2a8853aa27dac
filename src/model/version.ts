/** The library's version. A test keeps it equal to the package's. */
export const VERSION = '1.0.0';
