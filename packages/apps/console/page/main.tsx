import { render, type VNode } from 'preact'
import { useEffect } from 'preact/hooks'
import { linkTo, useFragment, useLoad } from './hooks.ts'
import { Icon, type IconName } from './parts/icon.tsx'
import { Badge, Problem } from './parts/text.tsx'
import { call, forgetSecret, hasCode, hasSecret } from './rpc.ts'
import { useSamples } from './samples.ts'
import { Catalogue } from './views/catalogue.tsx'
import { Database } from './views/database.tsx'
import { Files } from './views/files.tsx'
import { Join } from './views/join.tsx'
import { Overview } from './views/overview.tsx'
import { Pins } from './views/pins.tsx'
import { SignIn } from './views/sign-in.tsx'

const MENU: readonly (readonly [view: string, label: string, icon: IconName])[] = [
  ['', 'Overview', 'overview'],
  ['files', 'Files', 'directory'],
  ['pins', 'Pins', 'pin'],
  ['databases', 'Databases', 'database'],
  ['drives', 'Drives', 'drive'],
]

function Console({ version, onSignOut }: { version: string; onSignOut(): void }): VNode {
  const fragment = useFragment()
  const samples = useSamples()
  const [, view = '', query] = /^\/(\w*)\??(.*)$/s.exec(fragment) ?? []
  const params = new URLSearchParams(query)
  const [address, path] = [params.get('address'), params.get('path') ?? '/']
  const isInvitation = /^hashloom/i.test(fragment)
  const isAway = hasCode(samples.error, 'ERR_UNREACHABLE')
  useEffect(() => void scrollTo(0, 0), [view, address])

  function content(): VNode {
    if (isInvitation) return <Join key={fragment} invitation={fragment} />
    if (view === 'files') return <Files key={path} path={path} />
    if (view === 'pins') return <Pins />
    if (view !== 'databases' && view !== 'drives') return <Overview samples={samples} />
    if (address === null) return <Catalogue key={view} view={view} />
    return <Database key={address} address={address} tab={params.get('tab')} path={path} />
  }
  return (
    <>
      <aside>
        <a class="brand" href="#/">
          <Icon name="logo" /> Hashloom
        </a>
        <nav aria-label="Sections">
          {MENU.map(([name, label, icon]) => (
            <a key={name} href={linkTo(name)} aria-current={name === view && !isInvitation ? 'page' : undefined}>
              <Icon name={icon} />
              {label}
            </a>
          ))}
        </nav>
        <footer>
          <Badge tone={isAway ? 'bad' : 'good'} text={isAway ? 'no answer' : 'running'} />
          <span class="version">{version}</span>
          {hasSecret() && (
            <button type="button" onClick={onSignOut}>
              Sign out
            </button>
          )}
        </footer>
      </aside>
      <main>{content()}</main>
    </>
  )
}

function App(): VNode | null {
  // Any known secret may ask for the version, so a refusal is not about one route.
  const { value, error, reload } = useLoad((options) => call<{ Version: string }>('version', {}, options), [], 10_000)
  function signOut(): void {
    forgetSecret()
    reload()
  }
  if (hasCode(error, 'ERR_DENIED')) return <SignIn refusal={error!} onGiven={reload} />
  return value ? <Console version={value.Version} onSignOut={signOut} /> : <Problem error={error} />
}

render(<App />, document.getElementById('app')!)
