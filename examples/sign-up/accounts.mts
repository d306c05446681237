import { randomBytes, scrypt } from 'node:crypto'
import { promisify } from 'node:util'
import { PGlite } from '@electric-sql/pglite'

export interface Account {
  id: number
  email: string
  name: string | null
}

async function hash(password: string): Promise<string> {
  const salt = randomBytes(16).toString('hex')
  const key = (await promisify(scrypt)(password, salt, 32)) as Buffer
  return `${salt}:${key.toString('hex')}`
}

/** The accounts table, in a Postgres that lives in this process's memory. */
export class Accounts {
  private constructor(private readonly database: PGlite) {}

  static async open(): Promise<Accounts> {
    const database = await PGlite.create()
    await database.exec(`
      create table accounts (id serial primary key, email text not null, name text, password_hash text);
      create unique index accounts_email on accounts (lower(email));
    `)
    return new Accounts(database)
  }

  /** The id of the account that has each address, in one query. */
  async ownersOf(emails: string[]): Promise<(number | null)[]> {
    const sql = `select id from unnest($1::text[]) with ordinality as sent (email, position)
      left join accounts on lower(accounts.email) = lower(sent.email) order by position`
    return (await this.database.query<{ id: number | null }>(sql, [emails])).rows.map(({ id }) => id)
  }

  async create(email: string, password: string): Promise<Account> {
    const sql = 'insert into accounts (email, password_hash) values ($1, $2) returning id, email, name'
    return (await this.database.query<Account>(sql, [email, await hash(password)])).rows[0]!
  }

  async update(id: number, email: string, password: string): Promise<Account | undefined> {
    const sql = 'update accounts set email = $2, password_hash = $3 where id = $1 returning id, email, name'
    return (await this.database.query<Account>(sql, [id, email, await hash(password)])).rows[0]
  }

  /** Changes only what is given. A null removes the name. */
  async change(id: number, changes: { email?: string; name?: string | null }): Promise<Account | undefined> {
    const sql = `update accounts set email = coalesce($2, email), name = case when $3 then $4 else name end
      where id = $1 returning id, email, name`
    const values = [id, changes.email ?? null, 'name' in changes, changes.name ?? null]
    return (await this.database.query<Account>(sql, values)).rows[0]
  }

  /** These accounts have no password yet. */
  async createAll(profiles: { email: string; name?: string | null }[]): Promise<void> {
    const sql = 'insert into accounts (email, name) select * from unnest($1::text[], $2::text[])'
    await this.database.query(sql, [profiles.map(({ email }) => email), profiles.map(({ name }) => name ?? null)])
  }

  close(): Promise<void> {
    return this.database.close()
  }
}
