import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createNode, type HashloomNode } from '@hashloom/node'
import { expect, onTestFinished, test } from 'vitest'
import { type Cli, temporaryCli } from '#testing/cli.ts'

/** Starting the command line is most of a test's time, so what is not under test goes through the library. */
async function nodeOf(cli: Cli): Promise<HashloomNode> {
  const node = await createNode({ directory: cli.directory, durability: 'process' })
  onTestFinished(() => node.close())
  return node
}

async function failure(cli: Cli, ...args: string[]): Promise<string> {
  const { status, stderr } = await cli.run(args)
  expect(status).toBe(1)
  return stderr
}

test('keys are put, read, listed, deleted and read as of earlier heads', async () => {
  const cli = temporaryCli()
  const address = await cli.text('db', 'create', 'settings')
  const first = await cli.text('db', 'put', 'settings', 'zip', '007')
  await cli.text('db', 'put', address, 'size', '{"w":3}')
  await cli.text('db', 'del', 'settings', 'zip')
  const db = await (await nodeOf(cli)).keyvalue('settings')
  expect(db.address).toBe(address)
  await db.put('a\tb\x1b', 12)

  expect(await cli.text('db', 'ls', 'settings')).toBe('a\\tb\\x1b\t12\nsize\t{"w":3}')
  expect(await cli.text('db', 'get', 'settings', 'zip', `--at=${first}`)).toBe('007')
  expect(await cli.json('db', 'log', 'settings', 'zip')).toMatchObject([{ op: 'DEL' }, { hash: first, value: '007' }])
  expect(await cli.json('db', 'info', 'settings')).toMatchObject([{ entries: 4, heads: await db.heads() }])
  expect(await failure(cli, 'db', 'get', 'settings', 'zip')).toContain('"zip" is not in "settings"')
  expect(await failure(cli, 'db', 'put', 'setings', 'a', 'b')).toContain('no database named "setings"')
  expect(await failure(cli, 'db', 'put', 'settings', 'a', '{b:1}')).toContain('starts like JSON')
  expect(await failure(cli, 'db', 'add', 'settings', 'a')).toContain('has the type "keyvalue"')
})

test('a file as people save it loads as a clean one does, and a faulty one not at all', async () => {
  const cli = temporaryCli()
  const node = await nodeOf(cli)
  const files = {
    'clean.jsonl': '{"_id":"ada","born":1815}\n{"_id":"bob","born":1900}\n',
    'array.json': '\ufeff[\r\n {"_id":"ada","born":1815},\r\n {"_id":"bob","born":1900}\r\n]',
    'saved.csv': '\ufeffOur people\r\n\r\n_id;born\r\nada;1815\r\n;\r\nbob;1900\r\n',
  }
  for (const [name, text] of Object.entries(files)) {
    const db = await node.documents(name)
    writeFileSync(join(cli.cwd, name), text)
    expect(await cli.text('db', 'load', name, name)).toBe('loaded 2 records')
    expect(await db.query(() => true)).toEqual([
      { _id: 'ada', born: 1815 },
      { _id: 'bob', born: 1900 },
    ])
  }

  const db = await node.documents('people')
  const many = Array.from({ length: 10_500 }, (_, index) => `{"_id":"${index}"}\n`).join('')
  const { stderr } = await cli.run(['db', 'load', 'people'], { input: `${many}{"name":"no key"}\n` })
  expect(stderr).toContain('line 10501: the record has no field "_id"')
  expect(await db.heads()).toEqual([])
  await cli.run(['db', 'load', 'people'], { input: many })
  expect(await db.log.stat()).toMatchObject({ length: 10_500 })
  expect(await cli.text('db', 'get', 'people', '0')).toBe('{"_id":"0"}')
})

test('a query gives the same with an index as without', async () => {
  const cli = temporaryCli()
  const db = await (await nodeOf(cli)).documents('people', { indexes: { bio: { words: 'bio' } } })
  await db.putMany([
    { _id: 1, at: { city: 'London' }, born: 1815, bio: 'Wrote on the Engine' },
    { _id: 2, at: { city: 'London' }, born: 1912, bio: 'Built an engine' },
    { _id: 3, at: { city: 'Paris' }, born: 1776 },
  ])
  const keys = async (...args: string[]) =>
    (await cli.json<{ key: number }>('db', 'query', 'people', ...args)).map(({ key }) => key)
  expect(await cli.text('db', 'index', 'people', 'place', 'at.city', 'born')).toContain('place\tfields\tat.city born')
  expect(await keys('at.city=London', 'born<1900')).toEqual([1])
  expect(await keys('at.city=London', 'born<1900', '--index=place')).toEqual([1])
  expect(await keys('--search=ENGINE', 'born!=1815')).toEqual([2])
  expect(await failure(cli, 'db', 'query', 'people', '--index=age')).toContain('no index named "age"')
})

test('a password that lost a byte in its variable is refused, and the flag still takes it', async () => {
  const cli = temporaryCli()
  const password = Buffer.from('pä', 'latin1').toString()
  const { stderr } = await cli.run(['db', 'create', 'team'], { env: { HASHLOOM_DB_PASSWORD: password } })
  expect(stderr).toContain('$HASHLOOM_DB_PASSWORD has bytes that are not UTF-8')
  expect(await cli.text('db', 'create', 'team', `--password=${password}`)).toContain('/orbitdb/')
})

test('an encrypted database with grants moves to another repository as a CAR', async () => {
  const [from, to] = [temporaryCli(), temporaryCli()]
  const env = { HASHLOOM_DB_PASSWORD: 'secret' }
  const { id } = (await nodeOf(to)).identity
  const address = String((await from.run(['db', 'create', 'team', '--access=capabilities'], { env })).stdout).trim()
  await from.run(['db', 'put', 'team', 'plan', 'hidden words'], { env })
  await from.text('db', 'grant', 'team', 'write', id, '--prefix=notes/')
  const { stdout: car } = await from.run(['db', 'export', 'team'])
  expect(car.includes('hidden words')).toBe(false)

  expect(String((await to.run(['db', 'import'], { input: car })).stdout)).toBe(`${address}\n`)
  expect(await failure(to, 'db', 'get', 'team', 'plan')).toContain('is encrypted; open it with --password')
  expect(await to.text('db', 'get', 'team', 'plan', '--password=secret')).toBe('hidden words')
  expect(await failure(to, 'db', 'put', 'team', 'plan', 'x', '--password=secret')).toContain('may not write "plan"')
  await to.text('db', 'drop', 'team')
  expect(await to.text('db', 'list')).toBe('')
})

test('RPC serves the databases, with a stream of the changes that any process makes', async () => {
  const cli = temporaryCli()
  const db = await (await nodeOf(cli)).keyvalue('live')
  const { api } = await cli.daemon()
  const post = (route: string) => fetch(`${api}/api/hashloom/v1/db/${route}`, { method: 'POST' })
  const stream = (await post('watch?arg=live')).body!.pipeThrough(new TextDecoderStream()).getReader()

  const { hash } = await (await post('put?arg=live&arg=a&arg=[1]')).json()
  expect(JSON.parse((await stream.read()).value!)).toEqual({ type: 'put', hash, key: 'a', value: [1] })
  expect(await db.get('a')).toEqual([1])
  const deletion = await db.del('a')
  expect(JSON.parse((await stream.read()).value!)).toEqual({ type: 'del', hash: deletion, key: 'a' })
  await stream.cancel()
})

test('db watch waits for changes with no daemon', async () => {
  const cli = temporaryCli()
  const db = await (await nodeOf(cli)).eventlog('ticks')
  const watcher = cli.spawn(['db', 'watch', 'ticks'])
  const writing = setInterval(() => db.add('tick'), 50)
  onTestFinished(() => clearInterval(writing))
  expect(String((await once(watcher.stdout, 'data'))[0])).toMatch(/^add\tzdpu\w+\t"tick"\n/)
})
