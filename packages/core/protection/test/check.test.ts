import { passwordCipher } from '@hashloom/identity'
import { createNode } from '@hashloom/node'
import { checkProtection } from '@hashloom/protection'
import { empty } from '@hashloom/search-log'
import { expect, onTestFinished, test } from 'vitest'
import { collect } from '#testing/streams.ts'

const cipher = passwordCipher('secret')
const refusal = (name: string) => ({ code: 'ERR_INVALID', message: expect.stringContaining(`no option "${name}"`) })

test.each([
  ['encrypt', true],
  ['Encrypted', true],
  ['encrypt_to', 'age1…'],
  ['serverSideEncryption', 'AES256'],
  ['password', ''],
  ['passphrase', 'secret'],
  ['encrpytion', { data: cipher }],
  ['data', cipher],
  ['AccessController', () => {}],
  ['writers', ['a']],
  ['private', true],
  ['read-only', true],
])('%s is refused, unless it is honoured or asks for nothing', (name, value) => {
  expect(() => checkProtection('save', { [name]: value })).toThrow(expect.objectContaining(refusal(name)))
  checkProtection('save', { [name]: value }, [name])
  for (const nothing of [undefined, null, false]) checkProtection('save', { [name]: nothing })
})

test('each call of a node that stores or gives out a secret refuses, and stores nothing', async () => {
  const node = await createNode()
  onTestFinished(() => node.close())
  const db = await node.keyvalue('db')
  const { cid } = await node.add('public')
  await node.files.write('/file', '', { create: true })
  const file = await node.files.open('/file')
  const calls: ((options: never) => unknown)[] = [
    (options) => createNode(options),
    (options) => node.add('secret', options),
    (options) => collect(node.addAll([{ path: 'a', content: 'secret' }], options)),
    (options) => node.files.write('/file', 'secret', options),
    (options) => node.files.transaction((files) => files.write('/file', 'secret', options)),
    (options) => node.files.mkdir('/folder', options),
    (options) => node.files.cp(cid, '/copy', options),
    (options) => node.files.open('/file', options),
    (options) => file.write('secret', options),
    (options) => node.dag.put('secret', options),
    (options) => node.dag.import([], options),
    (options) => collect(node.dag.export(cid, options)),
    (options) => node.blocks.put(cid, new Uint8Array(), options),
    (options) => node.pins.add(cid, options),
    (options) => node.keyvalue('other', options),
    (options) => node.open(db.address, options),
    (options) => node.drive('drive', options),
    (options) => node.databases.address('other', options),
    (options) => node.databases.import([], options),
    (options) => collect(node.databases.export(db.address, options)),
    (options) => db.put('k', 'secret', options),
    (options) => node.identity.export(options),
    (options) => node.identity.link(options),
    (options) => node.keys.export('self', options),
    (options) => node.keys.generate('key', options),
    (options) => empty(node.blocks, options),
    (options) => empty(node.blocks).append('secret', options),
  ]
  const before = await node.usage()
  for (const call of calls) {
    for (const options of [{ encrypt: { data: cipher } }, { password: 'secret' }, { AccessController: () => {} }]) {
      await expect((async () => call(options as never))(), String(call)).rejects.toMatchObject(
        refusal(Object.keys(options)[0]!),
      )
    }
  }
  await expect(db.put('k', 1, { encryption: { data: cipher } } as never)).rejects.toMatchObject(refusal('encryption'))
  expect(await node.usage()).toEqual(before)
})

test('other unknown options do no harm', async () => {
  const unknown = { colour: 'red', timeout: 5, data: { n: 1 }, key: 'k', encrypt: false } as never
  const node = await createNode(unknown)
  onTestFinished(() => node.close())
  const db = await node.keyvalue('db', unknown)
  await db.put('k', (await node.add('text', unknown)).cid, unknown)
  expect(await db.all()).toHaveLength(1)
})

test("a store type of one's own gets its options, unless it lists its protections and they are not among them", async () => {
  const node = await createNode()
  onTestFinished(() => node.close())
  const vault = { type: 'vault', effect: () => ({}), create: ({ options }) => ({ given: () => options.password }) }
  const open = (type, options) => node.open('db', { type, ...options })
  for (const type of [vault, { ...vault, protections: ['password'] }]) {
    expect((await open(type, { password: 'own' })).given()).toBe('own')
    await expect(open(type, { AccessController: () => {} })).rejects.toMatchObject(refusal('AccessController'))
  }
  await expect(open({ ...vault, protections: [] }, { password: 'own' })).rejects.toMatchObject(refusal('password'))
})
