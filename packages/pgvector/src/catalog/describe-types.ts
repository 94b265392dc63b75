import type { Session } from "../connection/session.ts";

/** A column's type, with any domain replaced by the type that it rests on. */
export interface PostgresType {
  /** The catalog's name for a type of PostgreSQL or pgvector, such as `int8`; or `enum`, `array` or `other`. */
  name: string;
  /** What the parentheses after the type's name hold, in the server's encoding; -1 for nothing. */
  modifier: number;
  /** How a table in any database declares this type. It is undefined for a type that a user has defined. */
  declaration?: string;
  /** The elements of an array. Its binary form names their type by `oid`. */
  element?: PostgresType & { oid: number };
}

export const PGVECTOR_TYPES = ["vector", "halfvec", "sparsevec"];

/** One step from a column's type down to a type that is neither a domain nor an array. */
interface Step {
  position: number;
  oid: number;
  name: string;
  modifier: number;
  declaration: string;
}

// pgvector's types are known by their extension, whatever its schema: other extensions have a `vector` too.
const STEPS = `
  WITH RECURSIVE step (position, depth, oid, modifier) AS (
    SELECT position - 1, 0, oid, modifier FROM unnest($1::oid[], $2::int[]) WITH ORDINALITY given (oid, modifier, position)
    UNION ALL
    SELECT position, depth + 1,
      CASE typtype WHEN 'd' THEN typbasetype ELSE typelem END, CASE typtype WHEN 'd' THEN typtypmod ELSE modifier END
    FROM step JOIN pg_type USING (oid)
    WHERE typtype = 'd' OR typinput = 'array_in'::regproc
  )
  SELECT position, oid::bigint, modifier, format_type(oid, modifier) AS declaration,
    CASE
      WHEN typtype = 'd' THEN 'domain'
      WHEN typtype = 'e' THEN 'enum'
      WHEN typinput = 'array_in'::regproc THEN 'array'
      WHEN typnamespace = 'pg_catalog'::regnamespace THEN typname::text
      WHEN EXISTS (
        SELECT FROM pg_depend JOIN pg_extension e ON e.oid = refobjid
        WHERE classid = 'pg_type'::regclass AND objid = step.oid AND deptype = 'e' AND extname = 'vector'
      ) THEN typname::text
      ELSE 'other'
    END AS name
  FROM step JOIN pg_type USING (oid)
  ORDER BY position, depth`;

export async function describeTypes(
  session: Session,
  types: readonly { oid: number; modifier: number }[],
): Promise<PostgresType[]> {
  const steps = await session.rows<Step>(STEPS, [
    types.map(({ oid }) => oid),
    types.map(({ modifier }) => modifier),
  ]);
  return types.map((_, position) => typeOf(steps.filter((step) => step.position === position)));
}

function typeOf([step, ...deeper]: Step[]): PostgresType {
  const { name, modifier, declaration } = step as Step;
  if (name === "domain") return typeOf(deeper);
  if (name === "enum" || name === "other") return { name, modifier };

  if (name === "array") {
    const element = { ...typeOf(deeper), oid: (deeper[0] as Step).oid };
    return { name, modifier, element, declaration: element.declaration && `${element.declaration}[]` };
  }

  // The server would put the extension's schema in front, which another database may not have.
  const ownDeclaration = modifier < 0 ? name : `${name}(${modifier})`;
  return { name, modifier, declaration: PGVECTOR_TYPES.includes(name) ? ownDeclaration : declaration };
}
