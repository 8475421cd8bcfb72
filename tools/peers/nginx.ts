import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { debianProgram } from './debian.ts'

/** nginx on loopback, with the settings that the manual gives. It shares the requests to each port among its upstream ports. */
export async function startNginx(upstreams: ReadonlyMap<number, readonly number[]>): Promise<() => Promise<void>> {
  const directory = mkdtempSync(join(tmpdir(), 'hashloom-nginx-'))
  const servers = [...upstreams].map(
    ([port, behind]) => `
      upstream to${port} { ${behind.map((each) => `server 127.0.0.1:${each} fail_timeout=1s;`).join(' ')} keepalive 32; }
      server { listen 127.0.0.1:${port}; location / { proxy_pass http://to${port}; } }`,
  )
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`)
  const settings = `daemon off; master_process off; pid pid; events {}
    http {
      access_log off; ${temporary.join(' ')}
      client_max_body_size 0;
      proxy_http_version 1.1;
      proxy_buffering off;
      proxy_read_timeout 1h;
      proxy_set_header Connection "";
      proxy_set_header Host $http_host;
      proxy_set_header X-Forwarded-For $remote_addr;
      ${servers.join('\n')}
    }`
  writeFileSync(join(directory, 'nginx.conf'), settings)
  const args = ['-p', directory, '-c', 'nginx.conf', '-e', 'errors']
  const child = spawn(debianProgram('nginx', 'nginx-light'), args, { stdio: 'ignore' })
  const exited = once(child, 'exit')
  const [first] = upstreams.keys()
  while (!(await fetch(`http://127.0.0.1:${first}/health`).catch(() => undefined))) {
    if (child.exitCode !== null) throw new Error(`nginx did not start: see ${directory}`)
    await setTimeout(50)
  }
  return async () => {
    child.kill('SIGKILL')
    await exited
    rmSync(directory, { recursive: true, force: true })
  }
}
