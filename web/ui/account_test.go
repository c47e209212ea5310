package ui_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"strongroom/app/officetest"
	"strongroom/modules/auth"
	"strongroom/modules/mail/mailtest"
	"strongroom/web/browsertest"
	"strongroom/web/webtest"
)

func wideAndNarrow(b *browsertest.Browser, name string) {
	b.Screenshot(name)
	b.Resize(390, 800)
	b.Screenshot(name + "-narrow")
	b.Resize(1280, 800)
}

func TestAPasskeyLogsInAloneOrAfterThePassword(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	b := browsertest.Start(t, strings.Replace(server.URL, "127.0.0.1", "localhost", 1))
	device := b.PlugAuthenticator()
	b.LogIn(officetest.AdminName, officetest.Password)
	b.Open("/account/second-factors")
	b.Screenshot("factors-empty")
	b.Click("Add a passkey")
	b.Fill("Name", "Laptop")
	b.Fill("Your present password", officetest.Password)
	b.Click("Continue")
	b.Click("Create the passkey")
	b.See("Keep your recovery codes")
	wideAndNarrow(b, "recovery-codes")
	b.Click("I have kept the codes")
	b.See("Laptop", "10 codes are left")
	admin.Get("/me").Want(http.StatusUnauthorized)
	b.Click("Log out")
	wideAndNarrow(b, "login-passkey")

	for _, signature := range []bool{true, false} {
		device.Misbehave(signature, !signature)
		b.Open("/login")
		b.Click("Log in with a passkey")
		b.See("This passkey was not accepted")
	}
	device.Misbehave(false, false)
	b.Open("/account/second-factors")
	b.Click("Log in with a passkey")
	b.See("Passkey, last used")
	wideAndNarrow(b, "factors")

	// The same answer is good only once.
	statuses := browsertest.Eval[[]int](b, `(async () => {
		const post = (path, body) => fetch("/api/v1/sessions/passkey" + path, {method: "POST", body});
		const {ticket, options} = await (await post("/challenge")).json();
		const credential = await navigator.credentials.get({publicKey: PublicKeyCredential.parseRequestOptionsFromJSON(options)});
		const body = JSON.stringify({ticket, credential});
		return [(await post("", body)).status, (await post("", body)).status];
	})()`)
	if statuses[0] != http.StatusCreated || statuses[1] != http.StatusUnauthorized {
		t.Errorf("an answer and its repetition get %v", statuses)
	}

	b.Click("Log out")
	b.LogIn(officetest.AdminName, officetest.Password)
	b.See("Confirm that it is you")
	b.Screenshot("login-second-step")
	b.Click("Log in with a passkey")
	b.See("Home")
	b.Open("/account/second-factors")
	b.Click("Remove")
	b.Fill("Your present password", officetest.Password)
	b.Click("Remove")
	b.See("No second factor yet")
	b.Click("Log out")
	b.Click("Log in with a passkey")
	b.See("This passkey was not accepted")
}

func TestANewColleagueIsLedThroughTheirDuties(t *testing.T) {
	t.Parallel()
	server, _ := webtest.New(t)
	o := server.Office
	kim, inbox := o.User("kim"), mailtest.For(t, o)
	b := browsertest.Start(t, server.URL)
	b.LogIn(officetest.AdminName, officetest.Password)
	b.Open("/settings/mail")
	b.Fill("Send the test mail to", "admin@example.com")
	b.Click("Send a test mail")
	b.See("has taken a mail to admin@example.com")
	wideAndNarrow(b, "mail")
	inbox.Next()
	b.Open("/settings/users/" + string(kim.ID))
	b.Click("Login")
	wideAndNarrow(b, "user-login")
	b.Click("Reset the password")
	b.Fill("New password", "given by the admin")
	b.Fill("Repeat the password", "given by the admin")
	b.Click("Reset the password")
	b.See("It has to be changed at the next login.")
	b.Open("/settings/logins")
	wideAndNarrow(b, "login-policy")
	b.Click("Require a second factor")
	b.Click("Save")
	b.See("Your organization requires a second factor")
	b.Click("Log out")

	b.Open("/account/tokens")
	b.Fill("User name", "kim")
	b.Fill("Password", "given by the admin")
	b.Click("Log in")
	b.Fill("Your present password", "given by the admin")
	b.Fill("New password", officetest.Password)
	b.Fill("Repeat the password", officetest.Password)
	b.Screenshot("duty-password")
	b.Click("Change the password")
	b.Screenshot("duty-factor")
	b.Click("Set up an authenticator app")
	secret := browsertest.Eval[string](b, `document.querySelector(".copy").textContent`)
	code := func() string {
		o.Advance(30 * time.Second)
		return officetest.Must(totp.GenerateCode(secret, o.Config.Now()))(t)
	}
	b.Fill("The code that the app shows", code())
	b.Fill("Your present password", officetest.Password)
	wideAndNarrow(b, "app")
	b.Click("Set up")
	b.Click("I have kept the codes")
	b.Click("New token")
	b.Fill("Name", "Scanner")
	b.Screenshot("token-new")
	b.Click("Create the token")
	program := server.Client
	program.Token = browsertest.Eval[string](b, `document.querySelector(".copy").textContent`)
	program.Get("/me").Is("user.name", "kim")
	b.Click("I have copied it")
	wideAndNarrow(b, "tokens")
	b.Open("/account/sessions")
	b.See("This session")
	wideAndNarrow(b, "sessions")

	// The login times out over a form.
	b.Click("Personal details")
	b.Fill("Time zone", "Europe/Vienna")
	wideAndNarrow(b, "account")
	o.Advance(9 * time.Hour)
	b.Click("Save")
	b.See("what you have entered is kept")
	b.Fill("User name", "kim")
	b.Fill("Password", officetest.Password)
	b.Click("Log in")
	b.Fill("Code", "abc")
	b.Click("Log in")
	b.See("This code is wrong")
	b.Fill("Code", code())
	b.Click("Log in")
	b.Screenshot("resume")
	b.Click("Send it now")
	b.See("Saved.")
	b.Holds("Time zone", "Europe/Vienna")
	b.Choose("Language and formats", "Deutsch (Österreich)")
	b.Click("Save")
	b.See("Gespeichert.", "Persönliche Angaben")
}

func TestAHeldFormGoesOnlyToItsSender(t *testing.T) {
	t.Parallel()
	server, admin := webtest.New(t)
	server.Office.User("kim")
	server.Office.Advance(9 * time.Hour)
	resume := func(pairs ...string) string {
		location := officetest.Must(http.NewRequest("GET", submit(admin, "/account", webtest.Reply{}, pairs...).Want(http.StatusSeeOther).Header.Get("Location"), nil))(t)
		return location.URL.Query().Get("next")
	}
	if next := resume("current_password", officetest.Password); next != "" {
		t.Errorf("a form with a password is kept, at %s", next)
	}
	next := resume("time_zone", "Europe/Vienna")
	get(server.Login("kim", officetest.Password), next).Want(http.StatusSeeOther)
	get(server.Login(officetest.AdminName, officetest.Password), next).Want(http.StatusOK, "Europe/Vienna")
}

func TestStayingLoggedInOutlastsTheBrowser(t *testing.T) {
	t.Parallel()
	server, _ := webtest.New(t)
	for stay, days := range map[string]int{"on": auth.DefaultPolicy().StayDays, "": 0} {
		reply := submit(server.Client, "/login", webtest.Reply{}, "name", "admin", "password", officetest.Password, "stay", stay).Want(http.StatusSeeOther)
		if cookie := officetest.Must(http.ParseSetCookie(reply.Header.Get("Set-Cookie")))(t); cookie.MaxAge != days*24*60*60 {
			t.Errorf("with stay=%q the cookie is %s", stay, cookie)
		}
	}
}
