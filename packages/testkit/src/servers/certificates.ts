import { KeyObject, webcrypto } from "node:crypto";
import { LOOPBACK } from "./ports.ts";

const ALGORITHM = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" };
const DAY_MS = 86_400_000;

/** PEM texts. */
export interface Certificates {
  caCert: string;
  cert: string;
  key: string;
}

/** A new private CA, and a certificate from it for `localhost` and 127.0.0.1. */
export async function createCertificates(): Promise<Certificates> {
  const x509 = await import("@peculiar/x509");
  const generateKeys = () => webcrypto.subtle.generateKey(ALGORITHM, true, ["sign", "verify"]);
  const [caKeys, keys] = await Promise.all([generateKeys(), generateKeys()]);

  const shared = {
    issuer: "CN=vecferry test CA",
    signingKey: caKeys.privateKey,
    signingAlgorithm: ALGORITHM,
    notBefore: new Date(Date.now() - DAY_MS),
    notAfter: new Date(Date.now() + 7 * DAY_MS),
  };

  const ca = await x509.X509CertificateGenerator.create({
    ...shared,
    subject: shared.issuer,
    publicKey: caKeys.publicKey,
    extensions: [
      new x509.BasicConstraintsExtension(true, undefined, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
    ],
  });

  const server = await x509.X509CertificateGenerator.create({
    ...shared,
    subject: "CN=localhost",
    publicKey: keys.publicKey,
    extensions: [
      new x509.SubjectAlternativeNameExtension([
        { type: "dns", value: "localhost" },
        { type: "ip", value: LOOPBACK },
      ]),
    ],
  });

  return {
    caCert: ca.toString("pem"),
    cert: server.toString("pem"),
    key: KeyObject.from(keys.privateKey).export({ type: "pkcs8", format: "pem" }).toString(),
  };
}
