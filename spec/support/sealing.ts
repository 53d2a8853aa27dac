import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import type { Codec } from 'varistore';

/** It never gives the same bytes twice, and does not notice a wrong key. spec/fixtures/sealed.ini is from the default key. */
export function testCodec(keyByte = 7): Codec {
  const key = Buffer.alloc(16, keyByte);
  return {
    encode(bytes) {
      const nonce = randomBytes(16);
      return Buffer.concat([nonce, createCipheriv('aes-128-ctr', key, nonce).update(bytes)]);
    },
    decode: (bytes) => createDecipheriv('aes-128-ctr', key, bytes.subarray(0, 16)).update(bytes.subarray(16)),
  };
}

export const sealedIn = (text: string) => text.match(/sealed\.v1\.[\w-]+/g) ?? [];

/** The value that a sealed text holds, read as the manual describes it. Anything else stays as it is. */
export function openSealed(node: unknown): unknown {
  if (typeof node !== 'string' || !node.startsWith('sealed.v1.')) return node;
  const payload = testCodec().decode(Buffer.from(node.slice('sealed.v1.'.length), 'base64url'));
  return JSON.parse(Buffer.from(payload).toString('utf8', 8));
}
