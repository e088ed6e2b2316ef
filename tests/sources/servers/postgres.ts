import { execFileSync, spawnSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { chownSync, existsSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { folderOf } from './programs'
import { freePorts, launch, LOOPBACK, type Server } from './server'

const USER = 'twinframe'
const DEBIAN_VERSIONS = '/usr/lib/postgresql'
const NOBODY = { uid: 65534, gid: 65534 }

// PostgreSQL refuses to run as root, and the user who runs it then may be unable to enter the project's folder.
const account = process.getuid?.() === 0 ? NOBODY : undefined

/** The folder that has `postgres`, `psql` and the rest, for a server whose data is in `folder`. */
export function postgresPrograms(folder: string, cache: string): string {
  const versions = existsSync(DEBIAN_VERSIONS) ? readdirSync(DEBIAN_VERSIONS).reverse() : []
  return folderOf({
    command: 'initdb',
    folders: versions.map(version => join(DEBIAN_VERSIONS, version, 'bin')),
    condaPackage: 'postgresql',
    prefix: join(account ? folder : cache, 'postgresql'),
    variable: 'TEST_POSTGRES_URL',
  })
}

/** Starts PostgreSQL in an empty folder. Its URL is that of a superuser, who has a password. */
export async function startPostgres(folder: string, cache: string): Promise<Server> {
  if (account) chownSync(folder, account.uid, account.gid)
  const programs = postgresPrograms(folder, cache)

  const password = randomBytes(12).toString('hex')
  writeFileSync(join(folder, 'password'), password)
  if (account) chownSync(join(folder, 'password'), account.uid, account.gid)
  const options = { ...account, cwd: folder, env: { LC_ALL: 'C' } }
  const login = [`--username=${USER}`, '--pwfile=password', '--auth=scram-sha-256']
  execFileSync(join(programs, 'initdb'), ['-D', 'data', '--encoding=UTF8', '--no-sync', ...login], options)

  const [port] = await freePorts(1)
  const settings = [`--listen_addresses=${LOOPBACK}`, `--port=${port}`, '--unix_socket_directories=', '--fsync=off']
  return launch(join(programs, 'postgres'), ['-D', 'data', ...settings], {
    ...options,
    url: `postgres://${USER}:${password}@${LOOPBACK}:${port}/postgres`,
    killSignal: 'SIGQUIT',
    isReady: () => spawnSync(join(programs, 'pg_isready'), ['-h', LOOPBACK, '-p', `${port}`, '-U', USER]).status === 0,
  })
}
