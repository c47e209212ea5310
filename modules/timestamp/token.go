package timestamp

import (
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/asn1"
	"math/big"
	"slices"
	"time"

	"github.com/pdfcpu/pdfcpu/pkg/pdfcpu/pkcs7"

	"strongroom/modules/fault"
)

// Imprint is the digest that a token vouches for.
type Imprint struct {
	Algorithm pkix.AlgorithmIdentifier
	Digest    []byte
}

// Token is a timestamp whose signature is sound. Whether its authority is to be trusted is for the caller to say.
type Token struct {
	// DER is the token as it is stored, and as "openssl ts -token_in" reads it.
	DER     []byte
	Time    time.Time
	Imprint Imprint
	// Authority has signed the token. Certificates holds all that came with it.
	Authority    *x509.Certificate
	Certificates []*x509.Certificate
	nonce        *big.Int
}

// info is TSTInfo, up to the nonce.
type info struct {
	Version  int
	Policy   asn1.ObjectIdentifier
	Imprint  Imprint
	Serial   *big.Int
	Time     time.Time `asn1:"generalized"`
	Accuracy struct {
		Seconds int `asn1:"optional"`
		Millis  int `asn1:"optional,tag:0"`
		Micros  int `asn1:"optional,tag:1"`
	} `asn1:"optional"`
	Ordering bool     `asn1:"optional"`
	Nonce    *big.Int `asn1:"optional"`
}

// ContentType returns the CMS content type of a token.
func ContentType() asn1.ObjectIdentifier {
	return asn1.ObjectIdentifier{1, 2, 840, 113549, 1, 9, 16, 1, 4}
}

// Parse reads a token and checks its signature. It makes no request.
func Parse(der []byte) (Token, error) {
	signed, err := pkcs7.Parse(der)
	if err != nil || !signed.ContentType.Equal(ContentType()) || len(signed.Signers) != 1 {
		return Token{}, errUnreadable()
	}
	var content info
	if _, err := asn1.Unmarshal(signed.Content, &content); err != nil {
		return Token{}, errUnreadable()
	}
	signer := signed.Signers[0]
	authority, err := pkcs7.GetCertFromCertsByIssuerAndSerial(signed.Certificates, signer.IssuerAndSerialNumber)
	if err != nil || authority == nil || !slices.Contains(authority.ExtKeyUsage, x509.ExtKeyUsageTimeStamping) {
		return Token{}, fault.Invalid("the timestamp does not come with a certificate for timestamps")
	}
	if pkcs7.CheckSignatureWithContentType(authority, signer, signed.Content, ContentType()) != nil {
		return Token{}, fault.Invalid("the signature of the timestamp is wrong")
	}
	return Token{
		DER: der, Time: content.Time.UTC(), Imprint: content.Imprint, Authority: authority, Certificates: signed.Certificates, nonce: content.Nonce,
	}, nil
}

// Verify is Parse for a token that must be for the given data.
func Verify(der, data []byte) (Token, error) {
	token, err := Parse(der)
	if err != nil {
		return Token{}, err
	}
	if pkcs7.VerifyMessageDigestTSToken(token.Imprint.Algorithm.Algorithm, token.Imprint.Digest, data) != nil {
		return Token{}, fault.Invalid("the timestamp is for other data")
	}
	return token, nil
}

func errUnreadable() error { return fault.Invalid("this is no timestamp as RFC 3161 describes it") }
