import { getEventListeners } from 'node:events'
import { kuboBlockstore } from '@hashloom/kubo'
import { CID } from 'multiformats/cid'
import { expect, test } from 'vitest'
import { serve } from '#testing/http.ts'
import { collect } from '#testing/streams.ts'

const cid = CID.parse('QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn')

test('an answer that breaks off is a coded error', async () => {
  const store = kuboBlockstore(
    await serve((request, response) => void response.writeHead(200).write('{', () => request.socket.destroy())),
  )
  for (const call of [() => store.get(cid), () => store.has(cid), () => collect(store.cids())]) {
    await expect(call()).rejects.toMatchObject({ code: 'ERR_UNREACHABLE' })
  }
})

test("calls leave no listener on the caller's signal", async () => {
  const store = kuboBlockstore(
    await serve((_, response) => void response.end(JSON.stringify({ Hash: `${cid}`, Cid: `${cid}`, Ref: `${cid}` }))),
  )
  const { signal } = new AbortController()
  await Promise.all([store.has(cid, { signal }), store.delete(cid, { signal }), collect(store.cids({ signal }))])
  expect(getEventListeners(signal, 'abort')).toEqual([])
})

test("a store cannot take the pins that have no name, which are Kubo's users', for its own", () => {
  expect(() => kuboBlockstore('http://127.0.0.1:1', { pinName: '' })).toThrow('pinName')
})
