// Node cannot give a child process an argument that is not UTF-8, so each case is a script for bash.
import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { cliPath, createCli } from '#testing/cli.ts'
import { temporaryDirectory } from '#testing/temporary.ts'
import { createKubo } from '../peers/kubo.ts'

/** Names that differ only in a stray byte, the one they would be mistaken for, and worse. 0xff upsets the columns of Kubo's ls. */
const TREE = String.raw`
  E=$'caf\xe9' D=$'d\xfd'
  mkdir -p "t/$D"
  for name in "$E" $'caf\xe8' $'caf\xef\xbf\xbd' $'caf\xc3\xa9' $'\xef\xbb\xbfmark' $'\xed\xa0\x80' $'\xc0\xaf' "$D/$E"
  do echo "<$name>" > "t/$name"; done
  ln -s "$E" t/link
  ln -s "../$E" "t/$D/$D"
  same() { diff -r --no-dereference "$1" "$2" && echo same; }
`

const CASES = {
  add: `ipfs add -r t; ipfs add -w "t/$E" "t/$D/$D" t/link; ipfs add -r "t/$D"
    echo x | ipfs add -w --stdin-name="$E"; ipfs add -Q --to-files="/$E" "t/$E"; ipfs files read "/$E"; ipfs files rm "/$E"`,
  'add and get inside such a folder': `C=$(ipfs add -rQ t); cd "t/$D"; ipfs add -rwQ "$E"; ipfs get "$C/$E" -o got; cat got; ls ..`,
  'ls, cat, refs and get': `for flags in '' --max-directory-links=2; do
      C=$(ipfs add -rQ $flags t); ipfs ls $C; ipfs ls "$C/$D"; ipfs cat "$C/$E" "$C/$D/$E" $C/link
      ipfs refs --format='<linkname>' $C; ipfs get $C; same t $C
      ipfs get "$C/$D"; same "t/$D" "$D"; rm -r "$D"
      ipfs get -a $C -o "$E"; mkdir x; tar xf "$E.tar" -C x; same t x/$C; rm -r x "$E.tar"
    done`,
  'edits in MFS': `ipfs files cp /ipfs/$(ipfs add -rQ t) /t
    ipfs files mv "/t/$E" /t/$'\\xfe'; ipfs files mkdir "/t/$D/$E$E"; ipfs files rm /t/$'caf\\xe8'
    ipfs files cp "/t/$D/$E" "/t/$D/$E$E/"; ipfs files ls -l /t; ipfs files stat --hash /t; ipfs files rm -r /t`,
  // With a file more, since another case leaves that folder pinned.
  'resolve, pins and blocks': `echo more > "t/$D/more"
    C=$(ipfs add -rQ --pin=false t); ipfs resolve "/ipfs/$C/$D/$E"; ipfs block stat "$C/$E"
    ipfs pin add "$C/$E"; ipfs pin ls "$C/$E"; ipfs pin update "$C/$E" "$C/$D"; ipfs pin rm "$C/$D"`,
  'object patch': `C=$(ipfs add -rQ t); P=$(ipfs object patch add-link -p $C "$D/$D$D/$E" $C); echo $P
    ipfs object diff $C $P; ipfs object patch rm-link $C "$E"`,
}

let kubo
let cli

beforeAll(() => {
  kubo = createKubo()
  cli = createCli()
})

afterAll(async () => {
  kubo?.remove()
  await cli?.remove()
})

/** What the script prints, with a character for each byte. It has the commands `kubo` and `hashloom`. */
async function bash(script: string): Promise<string> {
  const commands = `kubo() { "${kubo.program}" "$@"; }; hashloom() { "${process.execPath}" "${cliPath}" $API "$@"; }`
  const options = {
    cwd: temporaryDirectory(),
    env: { ...kubo.env, ...cli.env, LC_ALL: 'C' },
    encoding: 'latin1',
  } as const
  return (await promisify(execFile)('bash', ['-ec', `${commands}; ${TREE} ${script}`], options)).stdout
}

const withKubo = (script: string): Promise<string> => bash(`ipfs() { kubo "$@"; }; ${script}`)

test.each(Object.entries(CASES))('%s: the output is byte for byte that of Kubo', async (_, script) => {
  expect(await bash(`ipfs() { hashloom "$@"; }; ${script}`)).toBe(await withKubo(script))
})

test.each([0, 2])(
  'an edit of a directory that Kubo made, sharded over %i links, changes no other name',
  async (most) => {
    const printed = await bash(`
    hashloom config --json Import.UnixFSDirectoryMaxLinks ${most}; trap 'hashloom config --json Import.UnixFSDirectoryMaxLinks 0' EXIT
    C=$(kubo add -rQ --max-directory-links=${most} t); kubo dag export $C | hashloom dag import > /dev/null
    hashloom files cp /ipfs/$C /made; echo new | hashloom files write -e /made/new; hashloom files rm "/made/$E"
    hashloom files stat --hash /made; hashloom files rm -r /made
    echo new > t/new; rm "t/$E"; kubo add -rQ --max-directory-links=${most} t`)
    const [ours, theirs] = printed.split('\n')
    expect(ours).toBe(theirs)
  },
)

test('a command that takes no file name refuses such bytes, and takes a real U+FFFD', async () => {
  const printed = await bash(String.raw`
    hashloom key gen "$E" 2>&1 || true; hashloom add --pin-name="$E" t/link 2>&1 || true
    echo "$(hashloom add -rQ t)/$E" | hashloom cat 2>&1 || true
    hashloom add -Q --pin-name=$'\xef\xbf\xbd' t/link > /dev/null; hashloom pin ls --names --type=recursive`)
  expect(printed).toContain('argument "name" must be UTF-8, and "caf\\xe9" is not')
  expect(printed).toContain('option "pin-name" must be UTF-8')
  expect(printed).toContain('is not valid UTF-8')
  expect(printed).toContain('recursive \xef\xbf\xbd\n')
})

describe('through our daemon', () => {
  let daemon
  beforeAll(async () => {
    daemon = await cli.daemon()
  })

  test.each(Object.entries(CASES))('%s: our command line prints what Kubo does alone', async (_, script) => {
    expect(await bash(`API=--api=${daemon.api}; ipfs() { hashloom "$@"; }; ${script}`)).toBe(await withKubo(script))
  })

  test("Kubo's command line adds and gets such a tree, and the gateway serves it", async () => {
    const remote = `kubo --api=/ip4/127.0.0.1/tcp/${new URL(daemon.api).port}`
    const printed = await bash(
      `kubo add -rQ t; C=$(${remote} add -rQ t); echo $C; ${remote} get $C > /dev/null; same t $C`,
    )
    const [cid] = printed.split('\n')
    expect(printed).toBe(`${cid}\n${cid}\nsame\n`)
    const get = async (path) => Buffer.from(await (await fetch(`${daemon.gateway}/ipfs/${cid}/${path}`)).arrayBuffer())
    expect(String(await get(''))).toContain('caf%E8')
    expect((await get('d%FD/caf%E9')).toString('latin1')).toBe('<d\xfd/caf\xe9>\n')
  })
})
