import { createHash } from 'node:crypto'
import { chmodSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { seededBytes } from '../testing/random.ts'
import { startDaemons } from './rpc-daemons.ts'

/**
 * Each line is run by the real `ipfs` against both daemons, and must give the same status and standard output.
 * `NAME=` keeps the output for `$NAME`, `!` expects a failure, `~` ignores the order of lines, `?` compares only the
 * status, and `< text` is standard input.
 */
const SCRIPT = `
HELLO= add -Q < hello world
SITE= add -rQ site
~ add -r --preserve-mode --preserve-mtime site
~ add -w --cid-version=1 --chunker=rabin --trickle --pin=false site/big site/run.sh
add -n --hash=blake3 --inline --stdin-name=x --cid-base=base36 < tiny
add --to-files=/added --pin-name=named site/run.sh
! add --chunker=nope large
cat $HELLO $SITE/big
cat -o 262000 -l 1000 /ipfs/$SITE/big
cat < $HELLO
cat $SITE/sub/empty
! cat $SITE
! cat $SITE/nope
! cat nope
! cat --offline bafkreie5cvv4h45feadgeuwhbcutmh6t2ceseocckahdoe6uat64zmz454
! cat --timeout=100ms bafkreie5cvv4h45feadgeuwhbcutmh6t2ceseocckahdoe6uat64zmz454
ls -v $SITE $SITE/sub
ls --stream --size=false --resolve-type=false $SITE
ls --enc=json $SITE
refs -r -u -e $SITE
refs --format=<linkname> $SITE
? refs local
resolve /ipfs/$SITE/sub
BLOCK= block put < block
block put --format=v0 < 
block get $BLOCK
block stat $BLOCK
block rm $BLOCK
! block rm $HELLO
LEAF= dag put < {"list":[1,2.5,null],"file":{"/":"$HELLO"}}
TOP= dag put --store-codec=dag-json --pin < {"leaf":{"/":"$LEAF"}}
dag get $TOP/leaf/list
dag get --output-codec=dag-cbor $SITE
dag resolve $TOP/leaf/list/1
dag stat --progress=false $SITE
dag export $SITE
dag import --stats tree.car
LINKED= object patch add-link -p $SITE new/dir/hello $HELLO
UNLINKED= object patch rm-link $LINKED sub/empty
object diff $SITE $UNLINKED
object diff -v $LINKED $SITE
! object patch add-link $SITE no/dir $HELLO
! object patch rm-link $SITE nope
files mkdir -p /a/b
files write -e /a/b/f < first words
files write -o 6 /a/b/f < WORDS
files read -o 2 -n 7 /a/b/f
files cp /ipfs/$SITE /a/site
files mv /a/site /site
files rm -r /a
files chmod 0750 /site/run.sh
files touch --mtime=1700000000 /site/run.sh
files stat /site/run.sh
files ls -l /site
files stat /site/big
files flush
!? files rm /site
pin add --recursive=false $LEAF
pin add --progress --name=linked $LINKED
pin update $LINKED $UNLINKED
~ pin ls --names
~ pin ls --stream -t recursive -q
pin ls $HELLO
pin rm $LEAF
! pin rm $LEAF
~ pin verify --verbose
pin remote service add s http://127.0.0.1:1/api key
pin remote service ls
pin remote service rm s
? repo gc
? repo stat
? repo verify
? repo version
key import k key.pem -f pem-pkcs8-cleartext
key rename k l
key ls -l
key sign --key=l < data
! key gen self
name publish --offline --allow-offline --key=l $SITE
NAME= name publish -Q --offline --allow-offline $SITE/sub
name resolve --offline $NAME
ls --offline /ipns/$NAME
key rm l
id -f <id>/<pubkey>
bootstrap add $PEER
bootstrap list
bootstrap rm all
swarm connect $PEER
swarm peers
? ping -n 1 $PEER
? swarm addrs
swarm disconnect $PEER
swarm peering add $PEER
swarm peering ls
swarm peering rm $PEERID
swarm filters add /ip4/192.0.2.0/ipcidr/24
swarm filters
bitswap wantlist
? bitswap stat
? stats bw
? stats repo
pubsub pub topic < news
pubsub ls
config --json Gateway.HTTPHeaders {"X-A":["b"]}
config Gateway.HTTPHeaders
config Identity.PeerID
? config show
! config Nope
! config Identity.PrivKey
log level all warn
log level
`

/** The real `ipfs` never sends these to a daemon, so here `hashloom` is compared with it. */
const LOCAL_SCRIPT = `
cid format -f %b/%B/%v/%V/%c/%C/%h/%H/%L/%m/%M/%d/%D/%s/%S/%P/%% $HELLO $LEAF bafkqaaa
cid format -b base256emoji --mc raw $HELLO
cid format -v 0 bafybeiczsscdsbs7ffqz55asqdf3smv6klcw3gofszvwlyarci47bgf354
! cid format -v 0 $LEAF $HELLO
cid base32 < $HELLO
cid codecs -n
cid hashes -n
multibase encode -b base32hexpadupper site/run.sh
multibase transcode -b k < uaGVsbG8
multibase decode < zCn8eVZg
`

let daemons
const variables = {}

beforeAll(async () => {
  daemons = await startDaemons()
  const at = (...names) => join(daemons.cli.cwd, ...names)
  mkdirSync(at('site', 'sub', 'hollow'), { recursive: true })
  writeFileSync(at('site', 'big'), seededBytes(700_000))
  writeFileSync(at('large'), seededBytes(30_000_000))
  writeFileSync(at('site', 'run.sh'), '#!/bin/sh\n')
  chmodSync(at('site', 'run.sh'), 0o4755)
  for (const name of ['empty', 'a b+%#?"\\', 'é😀', 'line\nbreak'])
    writeFileSync(at('site', 'sub', name), name.slice(5))
  symlinkSync('sub/empty', at('site', 'link'))
  const seed = Buffer.concat([Buffer.from('302e020100300506032b657004220420', 'hex'), seededBytes(32)])
  const label = 'PRIVATE KEY-----'
  writeFileSync(at('key.pem'), `-----BEGIN ${label}\n${seed.toString('base64')}\n-----END ${label}\n`)
  const elsewhere = ['--repo-dir', at('elsewhere')]
  const cid = await daemons.cli.text(...elsewhere, 'add', '-Q', '--cid-version=1', 'site/big')
  writeFileSync(at('tree.car'), (await daemons.cli.run([...elsewhere, 'dag', 'export', cid])).stdout)
  Object.assign(variables, { PEER: daemons.peer, PEERID: daemons.peer.split('/').at(-1) })
})
afterAll(() => daemons?.stop())

function ipfs(api, args, input) {
  const address = `/ip4/127.0.0.1/tcp/${new URL(api).port}`
  return daemons.kubo.runAsync([`--api=${address}`, ...args], { input, cwd: daemons.cli.cwd })
}

async function compare(line, runOurs) {
  const [, name, mark = '', command, input] = /^(?:(\w+)= |([!~?]+) )?(.*?)(?: < ?(?!\w+>)(.*))?$/.exec(line)
  const expand = (text) => text?.replace(/\$([A-Z]+)/g, (_, each) => variables[each])
  const args = command.split(' ').map(expand)
  const [theirs, ours] = await Promise.all([ipfs(daemons.theirs, args, expand(input)), runOurs(args, expand(input))])
  if (name) variables[name] = String(theirs.stdout).trim()
  const shown = ({ stdout }) => {
    if (stdout.length > 20_000) return createHash('sha256').update(stdout).digest('hex')
    const lines = stdout.toString('latin1').split('\n')
    return mark === '~' ? lines.sort() : lines
  }
  expect(theirs.status, `on Kubo: ${theirs.stderr}`).toBe(mark.includes('!') ? 1 : 0)
  expect(ours.status, ours.stderr).toBe(theirs.status)
  if (!mark.includes('?')) expect(shown(ours)).toEqual(shown(theirs))
}

const linesOf = (script) =>
  script
    .trim()
    .split('\n')
    .map((line) => [line])

describe('ipfs --api', () => {
  test.each(linesOf(SCRIPT))('%s', (line) => compare(line, (args, input) => ipfs(daemons.ours, args, input)))

  test('get writes the same tree', async () => {
    const [theirs, ours] = await Promise.all(
      ['theirs', 'ours'].map(async (side) => {
        expect((await ipfs(daemons[side], ['get', '-o', side, variables.SITE])).status).toBe(0)
        const folder = join(daemons.cli.cwd, side)
        const entries = readdirSync(folder, { recursive: true, withFileTypes: true })
        const read = (entry) => entry.isFile() && readFileSync(join(entry.parentPath, entry.name), 'latin1')
        return entries.map((entry) => [entry.name, entry.isSymbolicLink(), read(entry)]).sort()
      }),
    )
    expect(theirs).toHaveLength(9)
    expect(ours).toEqual(theirs)
  })
})

describe('hashloom', () => {
  test.each(linesOf(LOCAL_SCRIPT))('%s', (line) => compare(line, (args, input) => daemons.cli.run(args, { input })))

  test.each(linesOf('add -rQ --preserve-mode --preserve-mtime site\ncat $SITE/big\nls $SITE\n! cat $SITE'))(
    "with Kubo's daemon: %s",
    (line) => compare(line, (args, input) => daemons.cli.run([`--api=${daemons.theirs}`, ...args], { input })),
  )
})
