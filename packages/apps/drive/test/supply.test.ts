import { mirrorFolder, pullFolder } from '@hashloom/drive/node'
import { createNode } from '@hashloom/node'
import { memoryHub } from '@hashloom/pubsub'
import { expect, onTestFinished, test, vi } from 'vitest'
import { send } from '#testing/databases.ts'
import { collectText } from '#testing/streams.ts'
import { user } from './folders.ts'

const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 })

/** A replica with the entries of 100 files and the content of only the last, and no connection to their writer. */
async function stranded(fetchTimeout, more: Record<string, string> = {}) {
  const hub = memoryHub()
  const nodes = [
    await createNode({ network: hub.network() }),
    await createNode({ network: hub.network(), fetchTimeout }),
  ]
  onTestFinished(() => Promise.all(nodes.map((node) => node.close())))
  const [theirs, drive] = await Promise.all(nodes.map((node) => node.drive('shared', { write: ['*'] })))
  await Promise.all(Array.from({ length: 99 }, (_, n) => theirs.write(`/file ${n}`, `content ${n}`)))
  for (const [path, text] of Object.entries(more)) await theirs.write(path, text)
  await send(theirs, drive)
  await drive.write('/zebra', 'here')
  const connect = () => nodes[1].network.connect(nodes[0].network.addresses[0])
  return { ...user({ drive, repository: nodes[1].repository }), connect }
}

test('with no peer, a pull waits for missing files once, and writes those that are here', async () => {
  const { drive, root, repository, files, connect, pull } = await stranded(300)
  const [read, events] = [vi.fn(drive.read), []]
  await pullFolder({ ...drive, read }, root, { repository, onEvent: (event) => events.push(event) })
  expect([files(), events.filter(({ kind }) => kind === 'failed').length]).toEqual([{ '/zebra': 'here' }, 99])
  expect(read).toHaveBeenCalledTimes(64 + 1)
  await connect()
  expect(await pull()).toHaveLength(99)
})

test('a mirror that joins pushes nothing until it has the rules of the drive', async () => {
  const { drive, root, repository, write, connect } = await stranded(100, { '/.hashloomignore': '.env' })
  for (const path of ['/.env', '/mine']) write(path, 'here first')
  const [stop, onRound] = [new AbortController(), vi.fn()]
  const mirroring = mirrorFolder(drive, root, { repository, onRound, signal: stop.signal })
  await until(() => expect(onRound).toHaveBeenCalled())
  await connect()
  await until(() => drive.stat('/mine'))
  await expect(drive.stat('/.env')).rejects.toMatchObject({ code: 'ERR_NOT_FOUND' })
  stop.abort()
  await expect(mirroring).rejects.toMatchObject({ name: 'AbortError' })
})

test('a mirror pushes while it waits for content, and writes that when it comes', async () => {
  const { drive, root, repository, files, write, connect } = await stranded(600_000)
  const [stop, read, failures] = [new AbortController(), vi.fn(drive.read), []]
  const onEvent = ({ error }) => error && failures.push(error)
  const mirroring = mirrorFolder({ ...drive, read }, root, { repository, onEvent, signal: stop.signal, interval: 200 })
  await until(() => expect(read).toHaveBeenCalled())
  write('/mine', 'new')
  await until(async () => expect(await collectText(drive.read('/mine'))).toBe('new'))
  await connect()
  const theirs = Array.from({ length: 99 }, (_, n) => [`/file ${n}`, `content ${n}`])
  const whole = { ...Object.fromEntries(theirs), '/mine': 'new', '/zebra': 'here' }
  await until(() => expect(files()).toEqual(whole))
  stop.abort()
  await expect(mirroring).rejects.toMatchObject({ name: 'AbortError' })
  expect(failures).toEqual([])
})
