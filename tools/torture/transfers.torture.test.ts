import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { createNode } from '@hashloom/node'
import { expect, onTestFinished, test, vi } from 'vitest'
import { effort } from '#testing/effort.ts'
import { bundleScript } from '#testing/script.ts'
import { temporaryDirectory } from '#testing/temporary.ts'

test('transfers between accounts from four processes keep their sum, in every read', async () => {
  const directory = temporaryDirectory()
  const script = await bundleScript(new URL('teller.ts', import.meta.url))
  const node = await createNode({ directory, durability: 'process' })
  onTestFinished(() => node.close())
  const bank = await node.collection('bank', { indexes: { balance: 'balance' } })
  await bank.putMany([{ _id: 'tally' }, ...[...'abcde'].map((_id) => ({ _id, balance: 100 }))])

  const sums = new Set()
  const note = (items) => sums.add(items.reduce((sum, { value }) => sum + value.balance, 0))
  const live = bank.live('balance')
  live.subscribe(() => note(live.getSnapshot()))
  const each = effort(40, 5000)
  let running = true
  const tellers = Promise.all(
    [...'0123'].map((name) => promisify(execFile)(process.execPath, [script, directory, name, String(each)])),
  ).finally(() => (running = false))
  tellers.catch(() => {})
  while (running) {
    note((await bank.page('balance')).items)
    await new Promise((resolve) => setTimeout(resolve, 10))
  }

  expect((await tellers).map(({ stdout }) => JSON.parse(stdout))).toEqual([[500], [500], [500], [500]])
  const { items } = await bank.page('balance', { gte: 0 })
  await vi.waitFor(() => expect(live.getSnapshot()).toEqual(items), 60_000)
  expect([[...sums], (await bank.get('tally')).transfers]).toEqual([[500], 4 * each])
})
