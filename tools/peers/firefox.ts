import { createRequire } from 'node:module'
import { join } from 'node:path'
import type { Browser, BrowserType } from 'playwright-core'
import { debianProgram } from './debian.ts'
import { npmPeer } from './install.ts'

const OFF = [
  'app.normandy.enabled',
  'app.update.enabled',
  'browser.region.update.enabled',
  'browser.safebrowsing.downloads.enabled',
  'browser.safebrowsing.malware.enabled',
  'browser.safebrowsing.phishing.enabled',
  'browser.search.update',
  'datareporting.healthreport.uploadEnabled',
  'dom.push.connection.enabled',
  'extensions.getAddons.cache.enabled',
  'extensions.systemAddon.update.enabled',
  'extensions.update.enabled',
  'media.gmp-manager.updateEnabled',
  // This one would announce this machine by multicast.
  'media.peerconnection.ice.obfuscate_host_addresses',
  'network.captive-portal-service.enabled',
  'network.connectivity-service.enabled',
  'network.prefetch-next',
  'toolkit.telemetry.enabled',
]

const PREFERENCES = {
  ...Object.fromEntries(OFF.map((name) => [name, false])),
  // No name resolves, so whatever the list above misses finds no host. Pages are served from 127.0.0.1.
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.proxy.type': 0,
  'services.settings.server': 'data:,',
  'media.peerconnection.ice.loopback': true,
}

/** Debian's Firefox, headless, driven over WebDriver BiDi. Close it when done. */
export function launchFirefox(): Promise<Browser> {
  // The workspace's own driver sends commands that this Firefox does not know.
  const driver = createRequire(join(npmPeer('firefox-driver'), 'package.json'))('playwright-core')
  return (driver._bidiFirefox as BrowserType).launch({
    channel: 'moz-firefox',
    executablePath: debianProgram('firefox-esr', 'firefox-esr'),
    firefoxUserPrefs: PREFERENCES,
  })
}
