import { config } from 'zod/v4/core';

// Else zod tries to compile its parsers, which the page's Content-Security-Policy forbids.
config({ jitless: true });
