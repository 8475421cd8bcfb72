import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { extname } from 'node:path'
import { type BuildOptions, build } from 'esbuild'
import { type Browser, chromium, type LaunchOptions } from 'playwright-core'
import { root } from '../testing/paths.ts'
import { debianProgram, findProgram } from './debian.ts'

const DISABLED_FEATURES = [
  // These would announce this machine by multicast.
  'WebRtcHideLocalIpsWithMdns',
  'MediaRouter',
  // Each context would load the pages of its address bar, which takes two seconds of a core.
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
]

/** For `launch` and `launchPersistentContext`. No name resolves but localhost and those under it. */
export function chromiumOptions(args: readonly string[] = []): LaunchOptions {
  return {
    executablePath: findProgram('chromium-browser') ?? debianProgram('chromium', 'chromium', 'fonts-dejavu-core'),
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-domain-reliability',
      '--no-pings',
      '--no-proxy-server',
      '--host-resolver-rules=MAP *.localhost 127.0.0.1, MAP localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      `--disable-features=${DISABLED_FEATURES.join()}`,
      ...args,
    ],
  }
}

/** Headless Chromium from PATH. Close it when done. */
export function launchChromium(args: readonly string[] = []): Promise<Browser> {
  return chromium.launch(chromiumOptions(args))
}

/** One minified module from `source`, which imports as a file at the top of the repository would. */
export async function bundleForBrowser(source: string, options: BuildOptions = {}): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents: source, resolveDir: root, loader: 'ts' },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    conditions: ['hashloom-source', 'module'],
    logLevel: 'silent',
    ...options,
    write: false,
  })
  return outputFiles[0]!.text
}

export interface Site {
  /** With no trailing slash. Loopback is a secure context, so WebCrypto and Web Locks work. */
  readonly url: string
  close(): Promise<void>
}

const TYPES: Readonly<Record<string, string>> = {
  '': 'text/html',
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
}

/** Serves `files`, by paths such as `/` and `/main.js`, on a free loopback port. */
export async function serveSite(files: Readonly<Record<string, string | Uint8Array>>): Promise<Site> {
  const server = createServer((request, response) => {
    const path = request.url!.split('?')[0]!
    if (!Object.hasOwn(files, path)) return void response.writeHead(404).end()
    const type = TYPES[extname(path)]
    response
      .writeHead(200, { 'content-type': type ? `${type}; charset=utf-8` : 'application/octet-stream' })
      .end(files[path])
  })
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve))
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      server.closeAllConnections()
      await new Promise((resolve) => server.close(resolve))
    },
  }
}
