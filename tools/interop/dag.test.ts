import { copyFileSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { CID } from 'multiformats/cid'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { createCli } from '#testing/cli.ts'
import { publicPath, withoutPublic } from '#testing/paths.ts'
import { pinningStandIn } from '#testing/pinning-service.ts'
import { seededBytes } from '#testing/random.ts'
import { createKubo } from '../peers/kubo.ts'

let kubo
let cli
let folder
beforeAll(async () => {
  kubo = createKubo()
  // A new Kubo has pinned the empty directory.
  kubo.text('pin', 'rm', 'QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn')
  cli = createCli()
  mkdirSync(join(cli.cwd, 'site/many'), { recursive: true })
  writeFileSync(join(cli.cwd, 'site/large'), seededBytes(700_000))
  writeFileSync(join(cli.cwd, 'site/zeros'), new Uint8Array(700_000))
  for (let i = 0; i < 30; i++) writeFileSync(join(cli.cwd, `site/many/${i}`), `file ${i % 20}`)
  folder = await same('add -rQ --pin=false --max-directory-links=5 --max-hamt-fanout=8 site')
})
afterAll(async () => {
  kubo.remove()
  await cli.remove()
})

/** Runs a command on both, compares the status and the output, and resolves to that. `+` in a word is a space. */
async function same(line, { input = '', status = 0, sorted = false, oursOnly = (text) => text } = {}) {
  const args = line.split(' ').map((word) => word.replaceAll('+', ' '))
  const results = await Promise.all([cli.run(args, { input }), kubo.runAsync(args, { input, cwd: cli.cwd })])
  const [ours, theirs] = results.map(({ stdout }) => {
    const text = stdout.toString('latin1')
    return sorted ? text.split('\n').sort().join('\n') : text
  })
  expect([line, ...results.map((each) => each.status)], results.map((each) => each.stderr).join()).toEqual([
    line,
    status,
    status,
  ])
  if (theirs.length > 10_000) expect(ours === theirs, line).toBe(true)
  else expect(oursOnly(ours), line).toBe(theirs)
  return ours.trim()
}

test('dag-jose is stored, read, pinned and exported as in Kubo', async () => {
  const signed = await same('dag put', { input: '{"signed":true}' })
  const payload = Buffer.from(CID.parse(signed).bytes).toString('base64url')
  const signature = { header: { kid: 'me' }, protected: 'eyJhbGciOiJFZERTQSJ9', signature: '-_9J' }
  const recipient = { encrypted_key: 'a2V5', header: { alg: 'A128KW' } }
  const sealed = { aad: 'YQ', ciphertext: 'Yg', iv: 'Yw', protected: 'e30', tag: 'ZA', unprotected: { n: 1 } }
  const put = (value, status = 0) => same('dag put --store-codec=dag-jose', { input: JSON.stringify(value), status })
  const jws = await put({ payload, signatures: [signature] })
  expect(await put({ payload, ...signature })).toBe(jws)
  for (const cid of [jws, await put({ ...sealed, recipients: [recipient] })]) {
    for (const codec of ['dag-json', 'dag-cbor', 'dag-jose']) await same(`dag get --output-codec=${codec} ${cid}`)
  }
  expect(await same(`dag get ${jws}/link/signed`)).toBe('true')
  for (const words of ['refs', 'dag export', 'pin add']) await same(`${words} ${jws}`)
  expect(await same(`pin ls ${signed}`)).toContain('indirect')
  await same(`pin rm ${jws}`)
  for (const bad of [{ other: 1 }, { payload: '***' }, { payload, signatures: [{}] }]) await put(bad, 1)
})

test('block commands print what Kubo prints', async () => {
  const input = 'some bytes'
  const flags = [
    '--format=v0',
    '--format=cbor',
    '--cid-codec=git-raw',
    '--mhtype=sha3-512',
    '--mhlen=20',
    '--mhtype=identity',
  ]
  for (const flag of flags) await same(`block put ${flag}`, { input })
  await same('block put --mhtype=sha2-512 --format=v0', { input, status: 1 })
  const cid = await same('block put', { input })
  await same(`block stat ${folder}/many/17`)
  await same(`block get ${folder}`)
  await same(`block rm ${cid}`)
  await same(`block rm ${cid}`, { status: 1 })
  await same(`block rm -f ${cid}`)
})

test('dag commands print what Kubo prints, and export its bytes', async () => {
  const link = (cid) => `{"/":"${cid}"}`
  const inline = await same('dag put --hash=identity', { input: `{"folder":${link(folder)}}` })
  const text = await same('dag put --store-codec=dag-json', { input: `{"10":${link(inline)},"9":${link(folder)}}` })
  const raw = await same('block put', { input: 'raw' })
  const values = `[1, 2.0, 1.5, -0.0, 9007199254740993, "é", null, {"/":{"bytes":"aGk"}}]`
  const root = await same('dag put', { input: `{"9":${link(raw)},"10":${link(text)},"z":{"values":${values}}}\n` })
  await same('dag put --store-codec=dag-pb', { input: `{"Links":[{"Hash":${link(raw)},"Name":"a"}]}` })
  await same('dag put --input-codec=json --store-codec=json', { input: '{"b": 1, "a": {"/": "x"}, "7": []}' })
  await same('dag put', { input: '{"a":', status: 1 })

  for (const path of [`${text}`, `${root}/z/values/5`, `${root}/10/10/folder/many/7`, `/ipld/${folder}/Links/0/Name`]) {
    await same(`dag get ${path}`)
    await same(`dag resolve ${path}`)
  }
  await same(`dag get --output-codec=dag-cbor ${root}`)
  await same(`dag get ${root}/z/absent`, { status: 1 })
  await same(`resolve ${root}/10/9/many/29`)
  await same(`resolve /ipfs/${folder}/large`)
  await same(`dag stat ${root} ${folder}/many`)
  await same(`dag export ${root}`)
})

test.skipIf(withoutPublic)('the CARs of the gateway conformance suite import and export as in Kubo', async () => {
  const directory = publicPath('gateway-conformance')
  const names = readdirSync(directory, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.car'))
  const whole = names.filter((name) => !name.includes('missing-block'))
  // Both refuse two arguments with one base name.
  for (const [index, name] of whole.entries()) copyFileSync(join(directory, name), join(cli.cwd, `${index}.car`))
  const imported = await same(`dag import --stats ${whole.map((_, index) => `${index}.car`).join(' ')}`, {
    sorted: true,
  })
  const roots = [...imported.matchAll(/\t(\w+)\t/g)].map(([, cid]) => cid)
  expect(roots.length).toBeGreaterThan(15)
  const all = await same('dag put', { input: JSON.stringify(roots.map((cid) => ({ '/': cid }))) })
  await same(`dag export ${all}`)
  await same(`pin rm ${roots.join(' ')}`)
  await same(
    `dag import ${join(
      directory,
      names.find((name) => name.includes('missing-block')),
    )}`,
    { status: 1 },
  )
})

test('pin and repo commands print what Kubo prints', async () => {
  const loose = await same('block put', { input: 'loose' })
  await same(`pin add -n my+site ${folder}`)
  await same(`pin add -r=false ${loose}`)
  await same(`pin add -r=false ${folder}`, { status: 1 })
  for (const flags of ['--names', '-q -t indirect', '-s -t direct', '-n site', `${folder}/many/3`]) {
    await same(`pin ls ${flags}`, { sorted: true })
  }
  await same(`pin ls -t direct ${folder}`, { status: 1 })
  await same(`block rm ${loose}`, { status: 1 })
  await same(`pin update ${folder} ${folder}/many`)
  await same('pin ls --names -t recursive')
  await same('pin verify --verbose')
  await same(`pin rm ${loose}`)
  await same(`pin rm ${loose}`, { status: 1 })
  await Promise.all([cli.text('repo', 'gc'), kubo.runAsync(['repo', 'gc'])])
  // Kubo always stores the empty directory, as the root of its mutable file system.
  await cli.run(['block', 'put'], { input: Uint8Array.of(0x0a, 2, 8, 1) })
  await same('refs local', { sorted: true })
})

test('remote pinning asks and prints what Kubo does', async () => {
  const services = await Promise.all([pinningStandIn(), pinningStandIn()])
  const add = (index) => ['pin', 'remote', 'service', 'add', 'cloud', services[index].endpoint, 'secret']
  await Promise.all([cli.text(...add(0)), kubo.runAsync(add(1))])
  // Kubo asks services only from a daemon.
  const daemon = await kubo.daemon('--offline')
  try {
    const cid = await same('block put', { input: 'remote' })
    await same(`pin remote add --service=cloud --name=first ${cid}`)
    for (let i = 0; i < 4; i++) await same(`pin remote add --service=cloud --background --name=n${i} ${cid}`)
    await same('pin remote ls --service=cloud')
    await same(`pin remote ls --service=cloud --status=queued,pinned --cid=${cid}`)
    await same('pin remote service ls --stat', {
      oursOnly: (text) => text.replace(services[0].endpoint, services[1].endpoint),
    })
    await same('pin remote rm --service=cloud --status=queued', { status: 1 })
    await same('pin remote rm --service=cloud --name=n2 --status=queued')
    expect(services[0].pins.map(({ pin }) => [pin.cid, pin.name])).toEqual(
      services[1].pins.map(({ pin }) => [pin.cid, pin.name]),
    )
  } finally {
    await daemon.stop()
  }
})
