package parquet

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	library "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"zonescope/io/logfile/internal/source/sourcetest"
)

// write has parquet-go write the file, which makes it a second opinion on the format.
func write[T any](t testing.TB, rows []T, options ...library.WriterOption) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := library.Write(&file, rows, options...); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// encoded has a column in each encoding.
type encoded struct {
	Time     int64    `parquet:"time_ms,delta"`
	Plain    float64  `parquet:"plain"`
	Split    float32  `parquet:"split,split"`
	Small    int32    `parquet:"small,delta"`
	Large    int64    `parquet:"large,delta"`
	Listed   int64    `parquet:"listed,dict"`
	Sparse   *float64 `parquet:"sparse,optional"`
	Flag     bool     `parquet:"flag"`
	Lengths  string   `parquet:"lengths"`
	Prefixed string   `parquet:"prefixed,delta"`
	Word     string   `parquet:"word,dict"`
	Bare     string   `parquet:"bare,plain"`
}

func randomRows(n int) (rows []encoded, want []string) {
	random := rand.New(rand.NewPCG(1, 2))
	want = strings.Fields("plain split small large listed sparse flag lengths prefixed word bare")
	for i := range n {
		word := fmt.Sprint("step ", random.IntN(200))
		r := encoded{int64(1000 * i), random.NormFloat64(), random.Float32(), int32(random.Uint32()), int64(random.Uint64()) >> (i / 40 % 64),
			int64(i / 50), nil, random.IntN(3) == 0, word, word, word, word}
		sparse, flag := math.NaN(), 0
		if i%100 > 30 && random.IntN(2) == 0 {
			r.Sparse, sparse = &r.Plain, r.Plain
		}
		if r.Flag {
			flag = 1
		}
		quoted := "'" + word + "'"
		for k, value := range []any{r.Plain, float64(r.Split), float64(r.Small), float64(r.Large), r.Listed, sparse, flag, quoted, quoted, quoted, quoted} {
			want[k] += fmt.Sprintf(" %d:%v", i, value)
		}
		rows = append(rows, r)
	}
	return rows, want
}

var codecs = []compress.Codec{&library.Uncompressed, &library.Snappy, &library.Gzip, &library.Zstd, &library.Brotli, &library.Lz4Raw}

func TestEncodingsAndCodecs(t *testing.T) {
	rows, want := randomRows(700)
	for _, codec := range codecs {
		for version := 1; version <= 2; version++ {
			t.Run(fmt.Sprint(codec, "/", version), func(t *testing.T) {
				data := write(t, rows, library.Compression(codec), library.DataPageVersion(version), library.PageBufferSize(1024), library.MaxRowsPerRowGroup(450))
				sourcetest.Want(t, sourcetest.Open(t, Format{}, data, sourcetest.Options{Empty: "missing"}), want...)
			})
		}
	}
}

type (
	motor struct {
		Current *float32 `parquet:"current,optional"`
	}
	typed struct {
		At      time.Time `parquet:"at,timestamp(microsecond)"`
		Speed   uint32    `parquet:"speed [km/h]"`
		Price   int64     `parquet:"price,decimal(2:18)"`
		Wide    [2]byte   `parquet:"wide,decimal(1:4)"`
		Motor   *motor    `parquet:"motor,optional"`
		Samples []int32   `parquet:"samples,list"`
		ID      [16]byte  `parquet:"id,uuid"`
	}
)

var noon = time.Date(2024, 5, 1, 12, 0, 0, 1000, time.UTC)

func typedFile(t testing.TB) []byte {
	return write(t, []typed{
		{At: noon, Speed: math.MaxUint32, Price: 110, Wide: [2]byte{0xff, 0xfd}, Motor: &motor{new(float32(2))}, Samples: []int32{1, 2}},
		{At: noon.Add(time.Second), Price: -5, Wide: [2]byte{1, 0}, Motor: &motor{}},
		{At: noon.Add(2 * time.Second)},
	})
}

func TestTypes(t *testing.T) {
	file := sourcetest.Open(t, Format{}, typedFile(t), sourcetest.Options{})
	sourcetest.Want(t, file, "speed [km/h] 0:4.294967295e+09 1:0 2:0", "price 0:1.1 1:-0.05 2:0", "wide 0:-0.3 1:25.6 2:0", "motor.current 0:2")
	sourcetest.WantWarnings(t, file, "lists and maps are not read: left out samples", "left out id")
	if !file.Log.Origin.Equal(noon) {
		t.Errorf("the origin is %v", file.Log.Origin)
	}
}

func TestSparkStamps(t *testing.T) {
	type row struct {
		At deprecated.Int96
		X  int32
	}
	const day = 2_460_432 // 1 May 2024
	file := sourcetest.Open(t, Format{}, write(t, []row{{deprecated.Int96{5e8, 0, day}, 1}, {deprecated.Int96{0, 0, day + 1}, 2}}), sourcetest.Options{})
	sourcetest.Want(t, file, "X 0:1 86399.5:2")
	if want := time.Date(2024, 5, 1, 0, 0, 0, 5e8, time.UTC); !file.Log.Origin.Equal(want) {
		t.Errorf("the origin is %v", file.Log.Origin)
	}
}

func TestPandasDurations(t *testing.T) {
	type row struct {
		X     int32 `parquet:"x"`
		Index int64 `parquet:"__index_level_0__"`
	}
	notes := library.KeyValueMetadata("pandas", `{"columns": [{"field_name": "__index_level_0__", "numpy_type": "timedelta64[us]"}]}`)
	sourcetest.Want(t, sourcetest.Open(t, Format{}, write(t, []row{{1, 0}, {2, 1500}}, notes), sourcetest.Options{}), "x 0:1 0.0015:2")
}

// forged has one page of a column t, with a header and a codec that may lie.
func forged(rows int64, codec format.CompressionCodec, encoding format.Encoding, cells, unpacked int32, body ...byte) []byte {
	marshal := func(v any) []byte {
		packed, _ := thrift.Marshal(new(thrift.CompactProtocol), v)
		return packed
	}
	header := marshal(&format.PageHeader{UncompressedPageSize: unpacked, CompressedPageSize: int32(len(body)),
		DataPageHeader: thrift.New(format.DataPageHeader{NumValues: cells, Encoding: encoding})})
	column := format.ColumnChunk{MetaData: format.ColumnMetaData{Codec: codec, DataPageOffset: 4}}
	leaf := format.SchemaElement{Name: "t", Type: thrift.New(format.Int64)}
	return framed(append(header, body...), marshal(&format.FileMetaData{
		Schema:    []format.SchemaElement{{NumChildren: thrift.New[int32](1)}, leaf},
		RowGroups: []format.RowGroup{{NumRows: rows, Columns: []format.ColumnChunk{column}}},
	}))
}

func framed(pages, footer []byte) []byte {
	return sourcetest.Pack(binary.LittleEndian, mark, pages, footer, uint32(len(footer)), mark)
}

func TestRefusals(t *testing.T) {
	whole := typedFile(t)
	flipped := bytes.Clone(whole)
	flipped[bytes.LastIndex(whole[:120], binary.LittleEndian.AppendUint64(nil, uint64(noon.UnixMicro())))]++
	for _, c := range []struct {
		name, phrase string
		data         []byte
	}{
		{"truncated", "cut short", whole[:len(whole)-1]},
		{"a flipped bit", "checksum", flipped},
		{"encrypted", "encrypted", append(whole[:len(whole)-4:len(whole)-4], encryptedMark...)},
		{"a huge footer", "claims", []byte(mark + "\xff\xff\xff\x7f" + mark)},
		{"a huge list", "table of contents", framed(nil, []byte("\x29\xfc\xff\xff\xff\xff\x07"))},
		{"endless nesting", "table of contents", framed(nil, bytes.Repeat([]byte{0x1c}, 1<<20))},
		{"endless rows", "limit", forged(1<<40, format.Uncompressed, format.Plain, 2, 0)},
		{"a huge page", "limit", forged(2, format.Zstd, format.Plain, 2, math.MaxInt32)},
		{"endless cells", "more cells", forged(2, format.Uncompressed, format.Plain, math.MaxInt32, 0)},
		{"damaged LZ4", "page of t", forged(2, format.Lz4Raw, format.Plain, 2, 16, 0x0f, 0xff, 0xff)},
		{"a Snappy bomb", "size that it claims", forged(2, format.Snappy, format.Plain, 2, 16, 0xff, 0xff, 0xff, 0xff, 0x0f)},
		{"an endless run", "dictionary", forged(2, format.Uncompressed, format.RLEDictionary, 2, 7, 1, 0xfe, 0xff, 0xff, 0xff, 0x0f, 0)},
		{"an unknown codec", "compression method 3 is not read", forged(2, format.LZO, format.Plain, 2, 0)},
	} {
		t.Run(c.name, func(t *testing.T) { sourcetest.WantRefusal(t, Format{}, c.data, c.phrase) })
	}
}

func TestHadoopFrames(t *testing.T) {
	// A frame of five bytes in two blocks of literals, and a frame of one.
	packed := sourcetest.Pack(binary.BigEndian, uint32(5), uint32(3), "\x20ab", uint32(4), "\x30cde", uint32(1), uint32(2), "\x10f")
	for _, packed := range [][]byte{packed, []byte("\x60abcdef")} {
		if got, err := new(pageReader).unpack(packed, format.Lz4, 6); string(got) != "abcdef" || err != nil {
			t.Errorf("got %q, %v", got, err)
		}
	}
}

func TestTextIsNotRecognized(t *testing.T) {
	for _, text := range []string{"PAR1,PAR2\r\n1,2\r\n", "PARENT\tchild\n"} {
		if (Format{}).Recognize([]byte(text)) {
			t.Errorf("%q was taken for Parquet", text)
		}
	}
}

func FuzzParquet(f *testing.F) {
	rows, _ := randomRows(5)
	seeds := [][]byte{typedFile(f)}
	for i, codec := range codecs {
		seeds = append(seeds, write(f, rows, library.Compression(codec), library.DataPageVersion(1+i%2)))
	}
	// These have no checksums, which would turn most changes away at the door.
	seeds = append(seeds, forged(3, format.Uncompressed, format.DeltaBinaryPacked, 3, 10, 0x80, 1, 4, 3, 2, 2, 0, 0, 0, 0))
	sourcetest.Fuzz(f, Format{}, seeds...)
}
