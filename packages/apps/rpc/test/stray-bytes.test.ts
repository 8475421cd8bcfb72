// What a client sends that UTF-8 cannot hold is kept or refused, and never becomes U+FFFD.
import { createRpcHandler } from '@hashloom/rpc'
import { expect, test } from 'vitest'
import { FORM, part, serve } from './server.ts'

/** `content` has a character for each byte. */
const upload = (content) => ({ headers: FORM, body: Buffer.from(`${part('a', content)}--B--`, 'latin1') })

test.each([
  ['an argument', 'config?arg=API.Note&arg=caf%E9', undefined, /must be UTF-8/],
  ['an option', 'pin/add?arg=bafkqaalb&name=caf%E9', undefined, /must be UTF-8/],
  ['arguments in the body', 'cid/base32', upload('caf\xe9\n'), /not valid UTF-8/],
  ['a configuration', 'config/replace', upload('{"API":{"Note":"caf\xe9"}}'), /not valid UTF-8/],
  ['half a pair in a configuration', 'config/replace', upload('{"API":{"\\ud83d":1}}'), /a key has half a surrogate/],
  ['half a pair in a setting', 'config?arg=API.Note&json&arg=%22%5Cud83d%22', undefined, /half a surrogate/],
  ['a value for dag put', 'dag/put', upload('{"a":"caf\xe9"}'), /UTF-8/],
  ['half a pair in a value for dag put', 'dag/put', upload('{"a":"\\ud83d"}'), /surrogate/],
])('%s is refused', async (_, path, body, message) => {
  const { post } = await serve()
  const { status, text } = await post(path, body)
  expect([status >= 400, text]).toEqual([true, expect.stringMatching(message)])
})

test('the identity multibase keeps every byte', async () => {
  const { post, open } = await serve()
  expect((await post('multibase/transcode?b=base16', upload('\0caf\xe9'))).text).toBe('f636166e9')
  const { headers, body } = upload('caf\xe9')
  const response = await new Promise((resolve) =>
    open('multibase/encode?b=identity', { headers }).end(body).on('response', resolve),
  )
  expect(Buffer.concat(await response.toArray()).toString('latin1')).toBe('\0caf\xe9')
})

test('a secret with half a pair is refused, since other secrets would match it', async () => {
  const { node } = await serve()
  const Authorizations = { me: { AuthSecret: 'basic:me:\ud83d', AllowedPaths: ['/api/v0'] } }
  expect(() => createRpcHandler(node, { config: { API: { Authorizations } } })).toThrow('half a surrogate pair')
})
