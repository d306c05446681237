import { randomBytes, scrypt } from 'node:crypto'
import { promisify } from 'node:util'
import { PGlite } from '@electric-sql/pglite'

export interface Account {
  id: number
  email: string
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
      create table accounts (id serial primary key, email text not null, password_hash text not null);
      create unique index accounts_email on accounts (lower(email));
    `)
    return new Accounts(database)
  }

  async ownerOf(email: string): Promise<number | undefined> {
    const { rows } = await this.database.query<Account>('select id from accounts where lower(email) = lower($1)', [
      email
    ])
    return rows[0]?.id
  }

  async create(email: string, password: string): Promise<Account> {
    const sql = 'insert into accounts (email, password_hash) values ($1, $2) returning id, email'
    return (await this.database.query<Account>(sql, [email, await hash(password)])).rows[0]!
  }

  async update(id: number, email: string, password: string): Promise<Account | undefined> {
    const sql = 'update accounts set email = $2, password_hash = $3 where id = $1 returning id, email'
    return (await this.database.query<Account>(sql, [id, email, await hash(password)])).rows[0]
  }

  close(): Promise<void> {
    return this.database.close()
  }
}
