// npm run install-into -- <project> [<package>...]: installs packages in another project, from tarballs that it keeps.
import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, mkdirSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { withDependencies, workspacePackages } from '../checks/packages.ts'
import { root } from '../testing/paths.ts'
import { packagesNamed, refuse } from './arguments.ts'

const VENDOR = 'vendor/hashloom'

const [folder = refuse('name the folder of the project: npm run install-into -- <project> [<package>...]'), ...names] =
  process.argv.slice(2)
const project = resolve(process.env.INIT_CWD ?? '.', folder)
if (!existsSync(join(project, 'package.json'))) refuse(`${project} has no package.json; run npm init there first`)
if (project === resolve(root)) refuse('that is the checkout itself; name the folder of another project')

// None is in a registry, so the project names every one that it needs, and npm then looks no further.
const wanted = packagesNamed(names).map(({ name }) => name)
const packages = withDependencies(wanted, workspacePackages())
const filters = packages.map(({ manifest }) => `--filter=${manifest.name}`)
mkdirSync(join(project, VENDOR), { recursive: true })
execFileSync('pnpm', [...filters, 'pack', '--pack-destination', join(project, VENDOR)], {
  cwd: root,
  maxBuffer: 1 << 28,
})

const tarballs = packages.map(({ name, manifest }) => `./${VENDOR}/hashloom-${name}-${manifest.version}.tgz`)
const npm = spawnSync('npm', ['install', '--prefix', project, ...tarballs], { cwd: project, stdio: 'inherit' })
process.exitCode = npm.status ?? 1
