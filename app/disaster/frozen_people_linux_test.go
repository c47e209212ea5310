package disaster

import (
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/go-webauthn/webauthn/protocol/webauthncbor"
	"github.com/pquerna/otp/totp"

	. "strongroom/app/officetest"
	"strongroom/web/webtest"
)

const publicHost = "documents.example.invalid"

func (m *maker) addPeople() {
	a := m.admin
	m.ids[AdminName] = string(m.inner.Admin().User.ID)
	m.done(a.Put("/system/public-address", object{"public_address": "https://" + publicHost}))
	m.done(a.Put("/system/high-security", object{"enabled": true}))
	m.done(a.Patch("/me", object{"email": "admin@example.invalid", "current_password": Password}))
	m.done(a.Patch("/users/"+m.ids[AdminName], object{"high_security": true}))
	policy := object{}
	Check(m.t, json.Unmarshal([]byte(a.Get("/organization/login-policy").Body), &policy))
	policy["audit_logins"], policy["history"] = true, 3
	m.done(a.Put("/organization/login-policy", policy))
	for _, name := range []string{"clerk", "careful", "forgetful"} {
		m.ids[name] = a.Create("/users", object{"name": name, "password": Password, "email": name + "@example.invalid", "locale": "de-DE", "time_zone": "Europe/Berlin"})
	}
	a.Create("/users", object{"name": "scanner", "service": true})
	a.Create("/organizations", object{"name": "Example Branch"})
	m.api.Post("/sessions", object{"name": "forgetful", "password": "a wrong one"}).Want(401)

	group, role := a.Create("/groups", object{"name": "Office"}), a.Create("/roles", object{"name": "Clerks"})
	m.ids["Office"] = group
	profile := a.Create(m.in("profiles"), object{
		"name": "Large amounts", "rights": []string{"search", "display", "export"}, "field_rights": object{"Tags": []string{}},
		"filter": object{"all": []object{{"field": "Amount", "op": "gt", "value": "100"}, {"not": subjectIs("out")}}},
	})
	functional := a.Create("/profiles", object{"name": "Searchers"})
	for _, membership := range []string{
		"/groups/" + group + "/users/" + m.ids["clerk"], "/roles/" + role + "/groups/" + group,
		m.in("profiles/" + profile + "/roles/" + role), "/profiles/" + functional + "/users/" + m.ids["clerk"],
	} {
		a.Put(membership, nil).Want(204)
	}
	a.Create("/absences", object{"user": m.ids["forgetful"], "substitute": m.ids["clerk"], "from": "2200-01-01", "until": "2200-01-02"})
	clerk := m.api.Login("clerk", Password)
	clerk.Get("/trays").Want(200) // The first look makes the personal one.
	m.Tokens["clerk"] = clerk.Post("/me/tokens", object{"name": "Script", "scopes": []string{"read"}, "days": 30}).Want(201).Text("token")
}

func (m *maker) addSecondFactors() {
	c := m.api.Login("careful", Password)
	m.AppSecret, m.PasskeyUser = c.Post("/me/totp/key", nil).Want(200).Text("secret"), m.ids["careful"]
	code := Must(totp.GenerateCode(m.AppSecret, m.inner.Config.Now()))(m.t)
	m.SpareCode = c.Put("/me/totp", object{"current_password": Password, "secret": m.AppSecret, "code": code}).Want(200).Text("recovery_codes.0")
	m.inner.Advance(time.Minute) // A code is good only once.

	challenge := c.Post("/me/passkeys/challenge", object{"current_password": Password, "name": "Laptop"}).Want(200)
	key := Must(webauthncbor.Marshal(map[int]any{1: 1, 3: -8, -1: 6, -2: []byte(passkey().Public().(ed25519.PublicKey))}))(m.t)
	data := slices.Concat(authenticatorData(0x45), make([]byte, 16), []byte{0, byte(len(passkeyID))}, []byte(passkeyID), key)
	attestation := Must(webauthncbor.Marshal(object{"fmt": "none", "attStmt": object{}, "authData": data}))(m.t)
	c.Post("/me/passkeys", ceremony(challenge, object{"clientDataJSON": base64URL(clientData("create", challenge)), "attestationObject": base64URL(attestation)})).Want(201)
}

const passkeyID = "a passkey of a test"

func passkey() ed25519.PrivateKey { return ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)) }

func usePasskey(c webtest.Client, user string) {
	challenge := c.Post("/sessions/passkey/challenge", nil).Want(200)
	client, data := clientData("get", challenge), authenticatorData(0x05)
	sum := sha256.Sum256(client)
	c.Post("/sessions/passkey", ceremony(challenge, object{
		"clientDataJSON": base64URL(client), "authenticatorData": base64URL(data), "userHandle": base64URL([]byte(user)),
		"signature": base64URL(ed25519.Sign(passkey(), slices.Concat(data, sum[:]))),
	})).Want(201)
}

func base64URL(data []byte) string { return base64.RawURLEncoding.EncodeToString(data) }

func clientData(step string, challenge webtest.Reply) []byte {
	return fmt.Appendf(nil, `{"type": "webauthn.%s", "challenge": %q, "origin": "https://%s"}`, step, challenge.Text("options.challenge"), publicHost)
}

// authenticatorData has WebAuthn's flags: 0x05 for a verified user, and 0x40 if a new key follows.
func authenticatorData(flags byte) []byte {
	host := sha256.Sum256([]byte(publicHost))
	return append(host[:], flags, 0, 0, 0, 0)
}

func ceremony(challenge webtest.Reply, response object) object {
	id := base64URL([]byte(passkeyID))
	return object{"ticket": challenge.Text("ticket"), "credential": object{"id": id, "rawId": id, "type": "public-key", "response": response}}
}

// addDirectory takes a user from OpenLDAP, and then points the setting at no server.
func (m *maker) addDirectory() {
	port, certificate := m.startDirectory()
	connection := object{
		"preset": "openldap", "host": "127.0.0.1", "port": port, "domain": "example.test", "certificate": certificate,
		"user": "cn=admin,dc=example,dc=test", "password": "directory secret", "schedule": never(),
	}
	id := m.define("/directories", "Head office", connection)
	m.run("/directories/" + id + "/runs")
	security := m.define("/security-groups", "Sales", object{"keywords": []string{"North", "South"}})
	m.done(m.admin.Put("/mappings/"+id, object{"rules": []object{{"group": "sales", "target": security}, {"group": "sales", "target": m.ids["Office"]}}}))
	rest(m.t, m.inner)
	connection["host"], connection["port"] = "ldap.example.invalid", 636
	m.done(m.admin.Patch("/directories/"+id, object{"definition": connection}))
	m.define("/identity-providers", "Example ID", object{"issuer": "https://id.example.invalid", "client_id": "office", "client_secret": "provider secret"})
}

func (m *maker) startDirectory() (port int, certificate string) {
	t, dir := m.t, m.t.TempDir()
	for name, content := range map[string]string{"slapd.conf": slapdConfig, "all.ldif": slapdEntries} {
		Check(t, os.WriteFile(filepath.Join(dir, name), []byte(strings.ReplaceAll(content, "DIR", dir)), 0o600))
	}
	command := func(line string) *exec.Cmd {
		words := strings.Fields(line)
		cmd := exec.CommandContext(t.Context(), words[0], words[1:]...)
		cmd.Dir = dir
		return cmd
	}
	Check(t, command("openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=example.test -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem").Run())
	Check(t, command("slapadd -q -f slapd.conf -l all.ldif").Run())
	free := Must(net.Listen("tcp", "127.0.0.1:0"))(t)
	Check(t, free.Close())
	server := command("slapd -d 0 -f slapd.conf -h ldaps://" + free.Addr().String())
	Check(t, server.Start())
	t.Cleanup(func() { _ = server.Wait() }) // The test's context has ended it.
	Eventually(t, "the directory listens", func() bool {
		conn, err := net.Dial("tcp", free.Addr().String())
		return err == nil && conn.Close() == nil
	})
	return free.Addr().(*net.TCPAddr).Port, string(Must(os.ReadFile(filepath.Join(dir, "cert.pem")))(t))
}

const slapdConfig = `include /etc/ldap/schema/core.schema
include /etc/ldap/schema/cosine.schema
include /etc/ldap/schema/inetorgperson.schema
modulepath /usr/lib/ldap
moduleload back_mdb
TLSCertificateFile DIR/cert.pem
TLSCertificateKeyFile DIR/key.pem
database mdb
directory DIR
suffix dc=example,dc=test
rootdn cn=admin,dc=example,dc=test
rootpw "directory secret"
`

const slapdEntries = `dn: dc=example,dc=test
objectClass: domain
dc: example

dn: uid=seller,dc=example,dc=test
objectClass: inetOrgPerson
uid: seller
cn: seller
sn: seller

dn: cn=sales,dc=example,dc=test
objectClass: groupOfNames
cn: sales
member: uid=seller,dc=example,dc=test
`
