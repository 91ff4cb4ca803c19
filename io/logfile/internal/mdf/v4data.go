package mdf

import (
	"errors"
	"fmt"
	"slices"

	"zonescope/io/logfile/internal/source"
)

// unreadError reports records that are stored in a way that is not read.
type unreadError string

func (e unreadError) Error() string { return string(e) }

// obstacleOf tells a feature that is not read from a failure.
func obstacleOf(err error) (string, error) {
	if obstacle, ok := errors.AsType[unreadError](err); ok {
		return string(obstacle), nil
	}
	return "", err
}

// checkRecords checks the rows of a data group, or in an unclosed file counts them.
func (p *parserV4) checkRecords(owner *dataGroup) error {
	switch {
	case owner.obstacle != "":
		return nil
	case !slices.Contains([]int{0, 1, 2, 4, 8}, owner.idSize):
		return source.Damaged("its records have IDs of %d bytes", owner.idSize)
	}
	if n := len(owner.pieces); n > 0 && p.unfinished&staleLastBlock != 0 && owner.pieces[n-1].packing == stored {
		if err := p.extend(&owner.pieces[n-1]); err != nil {
			return err
		}
	}
	if p.unfinished&(staleCounts|staleLastBlock) != 0 {
		if err := p.count(owner); err != nil {
			return err
		}
	}
	return owner.check()
}

// extend lets the last block of an unclosed file run to the next block, or to the file's end.
func (p *parserV4) extend(last *piece) error {
	end := p.in.Size()
	if i, _ := slices.BinarySearch(p.positions, last.at); i < len(p.positions) {
		end = min(end, p.positions[i])
	}
	last.stored, last.size = end-last.at, end-last.at
	return p.accept(*last)
}

// pieces lists the blocks of data behind a link, which may lead to lists of them.
func (p *parserV4) pieces(at int64) ([]piece, error) {
	if at == 0 {
		return nil, nil
	}
	kind, _, _, err := p.header(at)
	switch {
	case err != nil:
		return nil, err
	case kind == "HL":
		b, err := p.block(at, kind)
		if err != nil {
			return nil, err
		}
		return p.listedPieces(b.link(0), "DL")
	case kind == "DL" || kind == "LD":
		return p.listedPieces(at, kind)
	}
	only, err := p.piece(at)
	return []piece{only}, err
}

func (p *parserV4) listedPieces(at int64, kind string) (pieces []piece, err error) {
	err = p.each(at, kind, func(_ int64, b block) error {
		const separateInvalidation = 1 << 31
		count := int(min(b.u32(4), int64(b.linkCount()-1)))
		if p.unfinished&staleLastList != 0 && kind == "DL" {
			count = b.linkCount() - 1
		}
		if kind == "LD" && b.u32(0)&separateInvalidation != 0 {
			return unreadError("columns whose invalidation bits are stored apart are not read")
		}
		for i := 1; i <= count && b.link(i) != 0; i++ {
			next, err := p.piece(b.link(i))
			if err != nil {
				return err
			}
			pieces = append(pieces, next)
		}
		return nil
	})
	return pieces, err
}

func (p *parserV4) piece(at int64) (piece, error) {
	if err := p.claim(at); err != nil {
		return piece{}, err
	}
	kind, size, _, err := p.header(at)
	if err != nil {
		return piece{}, err
	}
	result := piece{at: at + headerSize, stored: size - headerSize, size: size - headerSize}
	switch kind {
	case "DT", "DV", "SD":
	case "DZ":
		b, err := p.read(result.at, 24)
		if err != nil {
			return piece{}, err
		}
		method := b.u8(2) // odd ones transpose first
		result = piece{at: result.at + 24, packing: deflated + packing(method/2), size: b.u64(8), stored: b.u64(16)}
		if result.packing > lz4Frame {
			return piece{}, unreadError(fmt.Sprintf("compression method %d is not read", method))
		}
		if method%2 == 1 {
			result.columns = int(b.u32(4))
		}
	default:
		return piece{}, source.Damaged("there are no data at byte %d", at)
	}
	return result, p.accept(result)
}

// count finds how many whole records each group of an unclosed file has.
func (p *parserV4) count(owner *dataGroup) error {
	if len(owner.groups) == 0 || owner.idSize == 0 && owner.groups[0].size == 0 {
		return nil
	}
	if err := owner.checkIDs(); err != nil {
		return err
	}
	counts := map[*group]int64{}
	err := p.walk(p.ctx, owner, func(g *group, _ []byte, n int) bool {
		counts[g] += int64(n)
		return true
	})
	for _, g := range owner.groups {
		g.rows = counts[g]
	}
	return err
}
