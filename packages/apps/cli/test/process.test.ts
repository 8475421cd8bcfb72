import { spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { cliPath, temporaryCli } from '#testing/cli.ts'
import { seededBytes } from '#testing/random.ts'

const HELLO = 'QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o'

/** Runs a line of bash in which `hashloom` is the command. */
function shell(cli, line, wrap = (script) => ['bash', '-c', script]) {
  const [program, ...args] = wrap(`hashloom() { '${process.execPath}' '${cliPath}' "$@"; }; ${line}`)
  return spawnSync(program, args, { cwd: cli.cwd, env: { ...cli.env, TERM: 'xterm', SHELL: 'bash' }, encoding: 'utf8' })
}

test('the repository is made on first use, where the flag or else the variable says', async () => {
  const cli = temporaryCli()
  await cli.text('version')
  expect(existsSync(cli.directory)).toBe(false)
  await cli.run(['--repo-dir=~/own', 'add'], { input: 'hello world\n', env: { HOME: cli.cwd } })
  expect(await cli.text('--repo-dir', 'own', 'cat', HELLO)).toBe('hello world')
  expect((await cli.run(['cat', HELLO])).status).toBe(1)
})

test('arguments come from standard input, and values go out as JSON lines', async () => {
  const { stdout } = await temporaryCli().run(['cid', 'format', '--json', '-f', '%V'], {
    input: `${HELLO}\r\nbafkqaaa`,
  })
  const values = String(stdout)
    .split(/(?<=\n)/)
    .map((line) => JSON.parse(line))
  expect(values).toMatchObject([{ Formatted: '0' }, { Formatted: '1' }])
})

test.each([
  [['add', 'absent'], 'cannot read absent: no such file or directory'],
  [['add', '.'], "'.' is a directory, use the '-r' flag"],
  [['cat', 'no\x1b[2J\npe'], 'invalid'],
  [['cat'], 'is required'],
  [['add', '--durability=maybe'], 'option "durability" takes disk or process'],
  [['add', '--nocopy'], 'nocopy'],
  [['--api=nowhere', 'version'], 'is not an address'],
  [['--api=:1', 'init'], 'cannot be used with --api'],
  [['config', '--repo-dir=/proc/none', 'Gateway.RootRedirect', 'x'], 'cannot make /proc'],
  [['daemon', '--repo-dir=/proc/none'], 'cannot make /proc'],
  [['log', 'tail'], 'no daemon is running'],
])('%j fails with one line', async (args, message) => {
  const { status, stdout, stderr } = await temporaryCli().run(args)
  expect([status, String(stdout)]).toEqual([1, ''])
  expect(stderr).toMatch(/^Error: \P{Cc}+\n$/u)
  expect(stderr).toContain(message)
})

test('cat feeds add on one repository, a closed pipe ends quietly, and a full disk does not', async () => {
  const cli = temporaryCli()
  const cid = String((await cli.run(['add', '-Q'], { input: seededBytes(3_000_000) })).stdout).trim()
  expect(shell(cli, `hashloom cat ${cid} | hashloom add -Q`)).toMatchObject({ stdout: `${cid}\n`, stderr: '' })
  expect(shell(cli, `hashloom cat ${cid} | head -c 1 | wc -c`)).toMatchObject({ stdout: '1\n', stderr: '' })
  if (existsSync('/dev/full')) {
    const { status, stderr } = shell(cli, `hashloom cat ${cid} > /dev/full`)
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^Error: cannot write to standard output: ENOSPC.*\n$/)])
  }
})

test.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
])('%s ends an add and leaves the repository sound', async (signal, status) => {
  const cli = temporaryCli()
  const child = cli.spawn(['add'])
  await new Promise((resolve) => child.stdin.write(seededBytes(8_000_000), resolve))
  child.kill(signal)
  const [stderr, [exit]] = await Promise.all([child.stderr.toArray(), once(child, 'exit')])
  expect([exit, stderr]).toEqual([status, []])
  expect(await cli.text('pin', 'ls')).toBe('')
  await cli.text('repo', 'verify')
})

test('--timeout ends a wait for input', async () => {
  const child = temporaryCli().spawn(['add', '--timeout=50ms'])
  const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'exit')])
  expect([status, String(stderr)]).toEqual([1, expect.stringContaining('context deadline exceeded')])
})

test('an old Node is told so', () => {
  const script = `Object.defineProperty(process.versions, 'node', { value: '20.18.3' }); require(${JSON.stringify(cliPath)})`
  expect(spawnSync(process.execPath, ['-e', script], { encoding: 'utf8' })).toMatchObject({
    status: 1,
    stderr: 'Error: hashloom needs Node 20.19 or later, and this is Node 20.18.3\n',
  })
})

test('bash completes commands and options', () => {
  const complete = (words) => `COMP_WORDS=(${words}); COMP_CWORD=2; _hashloom; echo "\${COMPREPLY[@]}"`
  const line = `eval "$(hashloom commands completion bash)"; ${complete('hashloom block p')}; ${complete('hashloom add --wr')}`
  expect(shell(temporaryCli(), line).stdout).toBe('put\n--wrap-with-directory\n')
})

describe.skipIf(process.platform !== 'linux' || spawnSync('script', ['-V']).status !== 0)('on a terminal', () => {
  const onTerminal = (cli, line) => shell(cli, line, (script) => ['script', '-qec', script, '/dev/null']).stdout

  test('a name cannot send it commands', () => {
    const cli = temporaryCli()
    mkdirSync(join(cli.cwd, 'd'))
    writeFileSync(join(cli.cwd, 'd', '\x1b]0;title\x07\x9b2J'), '')
    const shown = onTerminal(cli, `hashloom refs --format '<linkname>' $(hashloom add -rQ d 2>/dev/null)`)
    expect(shown).toBe('\\x1b]0;title\\a\\u009b2J\r\n')
  })

  test('a long add shows progress, and takes it away', () => {
    const shown = onTerminal(
      temporaryCli(),
      'for i in $(seq 40); do head -c 1M /dev/zero; sleep 0.01; done | hashloom add',
    )
    expect(shown).toMatch(/\r[\d.]+ .iB {2}[\d.]+ .iB\/s/)
    expect(shown.split('\x1b[K').at(-1)).toMatch(/^(added \S+ \S+\r\n)?$/)
  })
})
