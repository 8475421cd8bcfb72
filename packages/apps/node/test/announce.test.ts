import { httpNetwork } from '@hashloom/exchange'
import { expect, onTestFinished, test, vi } from 'vitest'
import { createNode } from '../src/index.ts'

test('a root that was unpinned and collected is not announced, even if it was waiting for its turn', async () => {
  const provided: string[] = []
  const router = { provide: async (cid) => void provided.push(String(cid)) }
  const node = await createNode({ network: httpNetwork({ routers: [router] }) })
  onTestFinished(() => node.close())
  const [kept, gone] = [(await node.add('kept')).cid, (await node.add('gone')).cid]
  await vi.waitFor(() => expect(provided).toContain(String(gone)), 30_000)
  await node.pins.rm(gone)
  await node.gc()

  provided.length = 0
  node.announcer.announce(gone)
  node.announcer.announceAll()
  await vi.waitFor(() => expect(provided).toContain(String(kept)), 30_000)
  await node.close()
  expect(provided).not.toContain(String(gone))
})
