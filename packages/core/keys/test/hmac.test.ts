import { createHmac } from 'node:crypto'
import { hmacSha256 } from '@hashloom/keys/hmac'
import { expect, test } from 'vitest'
import { seededBytes } from '#testing/random.ts'

test.each([0, 1, 32, 63, 64, 65, 200])("under a key of %i bytes, each message has OpenSSL's HMAC", (length) => {
  const key = seededBytes(length, length)
  const keyed = hmacSha256(key)
  for (const message of [0, 55, 56, 64, 97, 1000].map((size) => seededBytes(size, size + 1))) {
    expect(keyed(message)).toEqual(new Uint8Array(createHmac('sha256', key).update(message).digest()))
  }
})
