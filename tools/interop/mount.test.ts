import { execFile } from 'node:child_process'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { createNode } from '@hashloom/node'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { debianProgram } from '../peers/debian.ts'
import { canMount, fuseBinding } from '../peers/fuse.ts'
import { type Cli, type CliDaemon, createCli, temporaryCli } from '../testing/cli.ts'
import { driveRoot } from './drive-root.ts'

const mountsIn = ({ cwd }: Cli) =>
  readFileSync('/proc/self/mountinfo', 'utf8')
    .split('\n')
    .filter((line) => line.includes(` ${cwd}/`))
const soon = { timeout: 30_000 }

function shellOf({ cwd }: Cli) {
  const git = { GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' }
  const env = { ...process.env, ...git, LC_ALL: 'C.UTF-8' }
  return async (script: string) => (await promisify(execFile)('bash', ['-ec', script], { cwd, env })).stdout.trim()
}

test('without a daemon, or without the binding, it says what is missing', async () => {
  const cli = temporaryCli()
  cli.env.HASHLOOM_FUSE_NATIVE = join(cli.cwd, 'absent')
  await expect(cli.text('mount', '.')).rejects.toThrow("start it with 'hashloom daemon'")
  await cli.daemon('--offline')
  const missing = process.platform === 'linux' ? 'npm install @cocalc/fuse-native' : 'needs Linux'
  await expect(cli.text('mount', '.')).rejects.toThrow(missing)
})

describe.runIf(canMount)('a mount', () => {
  let cli: Cli
  let sh: ReturnType<typeof shellOf>
  let daemon: CliDaemon

  beforeAll(async () => {
    for (const program of ['git', 'rsync', 'vim']) debianProgram(program, program)
    cli = createCli()
    sh = shellOf(cli)
    cli.env.HASHLOOM_FUSE_NATIVE = fuseBinding()
    await sh(`mkdir -p loom "source/a b/é" source/empty; cd source
      echo one > notes.txt; : > nothing; seq 900000 > "a b/é/large"; ln -s notes.txt link
      printf '#!/bin/sh\\necho ran' > run.sh; chmod 750 run.sh; touch -d 2001-02-03 notes.txt run.sh nothing "a b/é/large"
      tar cf ../source.tar .; cp -a . ../project; cd ../project
      git init -q --template=; git add .; git -c user.name=test -c user.email=test@example.com commit -qm first`)
    for (const name of ['open', 'shared']) await cli.text('drive', 'create', name)
    await cli.text('drive', 'create', 'private', '--access=members')
    daemon = await cli.daemon()
    expect(await cli.text('mount', 'loom')).toBe(`Everything mounted at: ${cli.cwd}/loom`)
  }, 600_000)
  afterAll(async () => {
    await daemon?.stop()
    await cli?.remove()
  })

  test.each(['drives/open', 'drives/private', 'mfs'])(
    'git clone, tar x, rsync -a and vim on /%s give the root that add gives',
    async (path) => {
      const plain = `plain/${path}`
      const work = (place) =>
        sh(`top=$PWD; cd ${place}
          git clone -q --template= "file://$top/project" clone; git -C clone fsck; test -z "$(git -C clone status -s)"
          mkdir tar; tar xf "$top/source.tar" -C tar
          rsync -a "$top/source/" rsync
          vim -u NONE -i NONE -N -es -c 'set swapfile writebackup' -c 's/one/two/' -c wq rsync/notes.txt
          sed -i s/two/three/ rsync/notes.txt; echo four >> rsync/notes.txt; mv "tar/a b" tar/moved; rm -r "rsync/a b"`)
      await sh(`mkdir -p ${plain}`)
      await Promise.all([work(plain), work(`loom/${path}`)])
      // Git's index and logs hold times and inode numbers, so they are the mount's own.
      await sh(`rm -r ${plain}/clone/.git; cp -r loom/${path}/clone/.git ${plain}/clone`)
      const root = path === 'mfs' ? cli.text('files', 'stat', '--hash', '/') : driveRoot(cli, path.split('/')[1]!)
      expect(await root).toBe(await cli.text('add', '-rQn', '--hidden', plain))
      await sh(`diff -r ${plain} loom/${path}`)
      if (path === 'mfs') return
      const attributes = (place) =>
        sh(`cd ${place}; stat -c '%n %a %Y' rsync/{run.sh,nothing}; stat -c '%n %a' tar/{run.sh,nothing,notes.txt}`)
      expect(await attributes(`loom/${path}`)).toBe(await attributes(plain))
      expect(await sh(`loom/${path}/tar/run.sh`)).toBe('ran')
    },
    300_000,
  )

  test('a write is committed at fsync and at close, and what a peer wrote meanwhile stays', async () => {
    const node = await createNode({ directory: cli.directory })
    onTestFinished(() => node.close())
    const drive = await node.drive((await node.databases.list()).find(({ name }) => name === 'shared')!.address)
    async function versions(path) {
      const texts: string[] = []
      for await (const { versions } of drive.versions({ path })) {
        for (const each of versions) texts.push(await new Response(drive.read(each)).text())
      }
      return texts
    }
    const file = await open(join(cli.cwd, 'loom/drives/shared/a'), 'w')
    await file.write('one')
    expect([await versions('/a'), await sh('ls loom/drives/shared; cat loom/drives/shared/a')]).toEqual([[], 'a\none'])
    await file.sync()
    expect(await versions('/a')).toEqual(['one'])
    await drive.write('/a', 'theirs')
    await file.write(' two')
    await file.close()
    expect(await versions('/a')).toEqual(['one two', 'theirs'])

    for (const [name, save] of [
      ['b', 'printf mine > b'],
      ['c', 'printf mine > new; mv new c'],
    ]) {
      await drive.write(`/${name}`, 'old')
      expect(await sh(`cat loom/drives/shared/${name}`)).toBe('old')
      await drive.write(`/${name}`, 'theirs')
      await sh(`cd loom/drives/shared; ${save}`)
      expect(await versions(`/${name}`)).toEqual(['mine', 'theirs'])
    }

    const deleted = 'cd loom/drives/shared; echo kept > d; exec 3<>d; rm d; ls -A; cat <&3; echo more >&3'
    expect(await sh(deleted)).toBe('a\nb\nc\nkept')
    expect(await versions('/d')).toEqual([])
  })

  test('/ipfs fetches from a peer only what is read, /ipns follows a name, and neither can change', async () => {
    const other = temporaryCli()
    const root = await other.text('add', '-rQ', join(cli.cwd, 'source'), '--cid-version=1')
    await cli.text('swarm', 'connect', (await other.daemon()).address)
    expect(await sh(`cat loom/ipfs/${root}/link; head -n1 "loom/ipfs/${root}/a b/é/large"`)).toBe('one\n1')
    await expect(cli.text('--offline', 'cat', `${root}/a b/é/large`)).rejects.toThrow()
    const [{ Name }] = (await cli.json('name', 'publish', '--allow-offline', root)) as [{ Name: string }]
    expect(await sh(`cat loom/ipns/${Name}/notes.txt`)).toBe('one')
    await expect(sh(`echo no > loom/ipfs/${root}/notes.txt`)).rejects.toThrow('Read-only file system')
    await expect(sh(`touch loom/mfs/$'\\xff'`)).rejects.toThrow('Invalid or incomplete multibyte')
  })

  test("Kubo's route mounts all or nothing, and a directory in use stays mounted", async () => {
    await sh('mkdir f m')
    const post = (query) => fetch(`${daemon.api}/api/v0/mount?${new URLSearchParams(query)}`, { method: 'POST' })
    const [f, m] = [join(cli.cwd, 'f'), join(cli.cwd, 'm')]
    expect(await (await post({ 'ipfs-path': f, 'mfs-path': join(cli.cwd, 'source') })).text()).toContain('not empty')
    expect(mountsIn(cli)).toHaveLength(1)
    expect(await (await post({ 'ipfs-path': f, 'mfs-path': m })).json()).toMatchObject({ IPFS: f, MFS: m })
    const file = await open(join(m, 'held'), 'w')
    await expect(cli.text('mount', '-u', 'm')).rejects.toThrow('busy')
    await file.close()
    await cli.text('mount', '-u', 'm')
    await sh('fusermount -u f')
    await cli.text('mount', 'f', '--from=/mfs/')
    expect(await sh('ls f/held')).toBe('f/held')
    await daemon.stop()
    expect(mountsIn(cli)).toEqual([])
  })

  test('a daemon that is killed leaves no mount, and every file as it was last closed', async () => {
    const own = temporaryCli()
    own.env.HASHLOOM_FUSE_NATIVE = fuseBinding()
    const directory = join(own.cwd, '$(odd), "name"')
    mkdirSync(directory)
    const { pid } = await own.daemon('--offline', `--mount-mfs=${directory}`)
    writeFileSync(join(directory, 'a'), 'closed')
    const file = await open(join(directory, 'a'), 'w')
    await file.write('half')
    process.kill(pid, 'SIGKILL')
    await expect.poll(() => mountsIn(own), soon).toEqual([])
    await expect(file.close()).rejects.toThrow()
    expect(await own.text('files', 'read', '/a')).toBe('closed')
  })
})
