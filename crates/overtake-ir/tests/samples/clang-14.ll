; ModuleID = 'sample.c'
source_filename = "sample.c"
target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-f80:128-n8:16:32:64-S128"
target triple = "x86_64-pc-linux-gnu"

%struct.node = type { i32, i8, %struct.node* }
%struct.pair = type { i64, i64 }

@nodes = internal global [2 x %struct.node] [%struct.node { i32 1, i8 0, %struct.node* bitcast (i8* getelementptr (i8, i8* bitcast ([2 x %struct.node]* @nodes to i8*), i64 16) to %struct.node*) }, %struct.node zeroinitializer], align 16, !dbg !0
@calls = internal thread_local global i32 0, align 4, !dbg !5

define dso_local i32 @main(i32 noundef %0, i8** noundef %1) #0 !dbg !27 {
  %3 = alloca i32, align 4
  %4 = alloca i32, align 4
  %5 = alloca i8**, align 8
  %6 = alloca %struct.node*, align 8
  %7 = alloca %struct.node*, align 8
  %8 = alloca %struct.node*, align 8
  %9 = alloca i8, align 1
  %10 = alloca %struct.pair, align 8
  store i32 0, i32* %3, align 4
  store i32 %0, i32* %4, align 4
  call void @llvm.dbg.declare(metadata i32* %4, metadata !34, metadata !DIExpression()), !dbg !35
  store i8** %1, i8*** %5, align 8
  call void @llvm.dbg.declare(metadata i8*** %5, metadata !36, metadata !DIExpression()), !dbg !37
  call void @llvm.dbg.declare(metadata %struct.node** %6, metadata !38, metadata !DIExpression()), !dbg !39
  store %struct.node* getelementptr inbounds ([2 x %struct.node], [2 x %struct.node]* @nodes, i64 0, i64 0), %struct.node** %6, align 8, !dbg !39
  call void @llvm.dbg.declare(metadata %struct.node** %7, metadata !40, metadata !DIExpression()), !dbg !41
  %11 = load %struct.node*, %struct.node** %6, align 8, !dbg !42
  %12 = getelementptr inbounds %struct.node, %struct.node* %11, i32 0, i32 2, !dbg !43
  %13 = bitcast %struct.node** %12 to i64*, !dbg !43
  %14 = load atomic i64, i64* %13 seq_cst, align 8, !dbg !43
  %15 = inttoptr i64 %14 to %struct.node*, !dbg !43
  store %struct.node* %15, %struct.node** %7, align 8, !dbg !41
  br label %16, !dbg !44

16:                                               ; preds = %34, %2
  %17 = load %struct.node*, %struct.node** %6, align 8, !dbg !45
  %18 = getelementptr inbounds %struct.node, %struct.node* %17, i32 0, i32 2, !dbg !46
  %19 = load %struct.node*, %struct.node** %6, align 8, !dbg !47
  store %struct.node* %19, %struct.node** %8, align 8, !dbg !48
  %20 = bitcast %struct.node** %18 to i64*, !dbg !48
  %21 = bitcast %struct.node** %7 to i64*, !dbg !48
  %22 = bitcast %struct.node** %8 to i64*, !dbg !48
  %23 = load i64, i64* %21, align 8, !dbg !48
  %24 = load i64, i64* %22, align 8, !dbg !48
  %25 = cmpxchg weak i64* %20, i64 %23, i64 %24 release monotonic, align 8, !dbg !48
  %26 = extractvalue { i64, i1 } %25, 0, !dbg !48
  %27 = extractvalue { i64, i1 } %25, 1, !dbg !48
  br i1 %27, label %29, label %28, !dbg !48

28:                                               ; preds = %16
  store i64 %26, i64* %21, align 8, !dbg !48
  br label %29, !dbg !48

29:                                               ; preds = %28, %16
  %30 = zext i1 %27 to i8, !dbg !48
  store i8 %30, i8* %9, align 1, !dbg !48
  %31 = load i8, i8* %9, align 1, !dbg !48
  %32 = trunc i8 %31 to i1, !dbg !48
  %33 = xor i1 %32, true, !dbg !49
  br i1 %33, label %34, label %35, !dbg !44

34:                                               ; preds = %29
  br label %16, !dbg !44, !llvm.loop !50

35:                                               ; preds = %29
  call void asm sideeffect "", "~{memory},~{dirflag},~{fpsr},~{flags}"() #3, !dbg !53, !srcloc !54
  %36 = load i32, i32* %4, align 4, !dbg !55
  %37 = sext i32 %36 to i64, !dbg !56
  %38 = getelementptr inbounds [2 x %struct.node], [2 x %struct.node]* @nodes, i64 0, i64 %37, !dbg !56
  %39 = getelementptr inbounds %struct.node, %struct.node* %38, i32 0, i32 1, !dbg !57
  %40 = load i8, i8* %39, align 4, !dbg !58
  %41 = and i8 %40, -8, !dbg !58
  %42 = or i8 %41, 5, !dbg !58
  store i8 %42, i8* %39, align 4, !dbg !58
  %43 = load i32, i32* @calls, align 4, !dbg !59
  %44 = add nsw i32 %43, 1, !dbg !59
  store i32 %44, i32* @calls, align 4, !dbg !59
  switch i32 %43, label %47 [
    i32 1, label %45
  ], !dbg !60

45:                                               ; preds = %35
  %46 = call i32 @unknown(), !dbg !61
  store i32 %46, i32* %3, align 4, !dbg !63
  br label %65, !dbg !63

47:                                               ; preds = %35
  %48 = load i32, i32* %4, align 4, !dbg !64
  %49 = icmp sgt i32 %48, 0, !dbg !65
  br i1 %49, label %50, label %62, !dbg !66

50:                                               ; preds = %47
  %51 = call { i64, i64 } @twice(i64 noundef 2), !dbg !67
  %52 = bitcast %struct.pair* %10 to { i64, i64 }*, !dbg !67
  %53 = getelementptr inbounds { i64, i64 }, { i64, i64 }* %52, i32 0, i32 0, !dbg !67
  %54 = extractvalue { i64, i64 } %51, 0, !dbg !67
  store i64 %54, i64* %53, align 8, !dbg !67
  %55 = getelementptr inbounds { i64, i64 }, { i64, i64 }* %52, i32 0, i32 1, !dbg !67
  %56 = extractvalue { i64, i64 } %51, 1, !dbg !67
  store i64 %56, i64* %55, align 8, !dbg !67
  %57 = getelementptr inbounds %struct.pair, %struct.pair* %10, i32 0, i32 1, !dbg !68
  %58 = load i64, i64* %57, align 8, !dbg !68
  %59 = sitofp i64 %58 to double, !dbg !67
  %60 = fdiv double %59, 1.500000e+00, !dbg !69
  %61 = fcmp ogt double %60, 1.000000e+00, !dbg !70
  br label %62

62:                                               ; preds = %50, %47
  %63 = phi i1 [ false, %47 ], [ %61, %50 ], !dbg !71
  %64 = zext i1 %63 to i32, !dbg !66
  store i32 %64, i32* %3, align 4, !dbg !72
  br label %65, !dbg !72

65:                                               ; preds = %62, %45
  %66 = load i32, i32* %3, align 4, !dbg !73
  ret i32 %66, !dbg !73
}

declare void @llvm.dbg.declare(metadata, metadata, metadata) #1

declare i32 @unknown() #2

define internal { i64, i64 } @twice(i64 noundef %0) #0 !dbg !74 {
  %2 = alloca %struct.pair, align 8
  %3 = alloca i64, align 8
  store i64 %0, i64* %3, align 8
  call void @llvm.dbg.declare(metadata i64* %3, metadata !82, metadata !DIExpression()), !dbg !83
  %4 = getelementptr inbounds %struct.pair, %struct.pair* %2, i32 0, i32 0, !dbg !84
  %5 = load i64, i64* %3, align 8, !dbg !85
  store i64 %5, i64* %4, align 8, !dbg !84
  %6 = getelementptr inbounds %struct.pair, %struct.pair* %2, i32 0, i32 1, !dbg !84
  %7 = load i64, i64* %3, align 8, !dbg !86
  store i64 %7, i64* %6, align 8, !dbg !84
  %8 = bitcast %struct.pair* %2 to { i64, i64 }*, !dbg !87
  %9 = load { i64, i64 }, { i64, i64 }* %8, align 8, !dbg !87
  ret { i64, i64 } %9, !dbg !87
}


!llvm.dbg.cu = !{!2}
!llvm.module.flags = !{!19, !20, !21, !22, !23, !24, !25}
!llvm.ident = !{!26}

!0 = !DIGlobalVariableExpression(var: !1, expr: !DIExpression())
!1 = distinct !DIGlobalVariable(name: "nodes", scope: !2, file: !3, line: 4, type: !8, isLocal: true, isDefinition: true)
!2 = distinct !DICompileUnit(language: DW_LANG_C99, file: !3, producer: "Debian clang version 14.0.6", isOptimized: false, runtimeVersion: 0, emissionKind: FullDebug, globals: !4, splitDebugInlining: false, nameTableKind: None)
!3 = !DIFile(filename: "sample.c", directory: ".", checksumkind: CSK_MD5, checksum: "2e371b0ddc1de3347b545a21ddf094d7")
!4 = !{!5, !0}
!5 = !DIGlobalVariableExpression(var: !6, expr: !DIExpression())
!6 = distinct !DIGlobalVariable(name: "calls", scope: !2, file: !3, line: 5, type: !7, isLocal: true, isDefinition: true)
!7 = !DIBasicType(name: "int", size: 32, encoding: DW_ATE_signed)
!8 = !DICompositeType(tag: DW_TAG_array_type, baseType: !9, size: 256, elements: !17)
!9 = distinct !DICompositeType(tag: DW_TAG_structure_type, name: "node", file: !3, line: 2, size: 128, elements: !10)
!10 = !{!11, !12, !14}
!11 = !DIDerivedType(tag: DW_TAG_member, name: "value", scope: !9, file: !3, line: 2, baseType: !7, size: 32)
!12 = !DIDerivedType(tag: DW_TAG_member, name: "mark", scope: !9, file: !3, line: 2, baseType: !13, size: 3, offset: 32, flags: DIFlagBitField, extraData: i64 32)
!13 = !DIBasicType(name: "unsigned int", size: 32, encoding: DW_ATE_unsigned)
!14 = !DIDerivedType(tag: DW_TAG_member, name: "next", scope: !9, file: !3, line: 2, baseType: !15, size: 64, offset: 64)
!15 = !DIDerivedType(tag: DW_TAG_atomic_type, baseType: !16)
!16 = !DIDerivedType(tag: DW_TAG_pointer_type, baseType: !9, size: 64)
!17 = !{!18}
!18 = !DISubrange(count: 2)
!19 = !{i32 7, !"Dwarf Version", i32 5}
!20 = !{i32 2, !"Debug Info Version", i32 3}
!21 = !{i32 1, !"wchar_size", i32 4}
!22 = !{i32 7, !"PIC Level", i32 2}
!23 = !{i32 7, !"PIE Level", i32 2}
!24 = !{i32 7, !"uwtable", i32 1}
!25 = !{i32 7, !"frame-pointer", i32 2}
!26 = !{!"Debian clang version 14.0.6"}
!27 = distinct !DISubprogram(name: "main", scope: !3, file: !3, line: 10, type: !28, scopeLine: 10, flags: DIFlagPrototyped, spFlags: DISPFlagDefinition, unit: !2, retainedNodes: !33)
!28 = !DISubroutineType(types: !29)
!29 = !{!7, !7, !30}
!30 = !DIDerivedType(tag: DW_TAG_pointer_type, baseType: !31, size: 64)
!31 = !DIDerivedType(tag: DW_TAG_pointer_type, baseType: !32, size: 64)
!32 = !DIBasicType(name: "char", size: 8, encoding: DW_ATE_signed_char)
!33 = !{}
!34 = !DILocalVariable(name: "count", arg: 1, scope: !27, file: !3, line: 10, type: !7)
!35 = !DILocation(line: 10, column: 14, scope: !27)
!36 = !DILocalVariable(name: "words", arg: 2, scope: !27, file: !3, line: 10, type: !30)
!37 = !DILocation(line: 10, column: 28, scope: !27)
!38 = !DILocalVariable(name: "node", scope: !27, file: !3, line: 11, type: !16)
!39 = !DILocation(line: 11, column: 16, scope: !27)
!40 = !DILocalVariable(name: "seen", scope: !27, file: !3, line: 11, type: !16)
!41 = !DILocation(line: 11, column: 31, scope: !27)
!42 = !DILocation(line: 11, column: 38, scope: !27)
!43 = !DILocation(line: 11, column: 44, scope: !27)
!44 = !DILocation(line: 12, column: 3, scope: !27)
!45 = !DILocation(line: 12, column: 47, scope: !27)
!46 = !DILocation(line: 12, column: 53, scope: !27)
!47 = !DILocation(line: 12, column: 66, scope: !27)
!48 = !DILocation(line: 12, column: 11, scope: !27)
!49 = !DILocation(line: 12, column: 10, scope: !27)
!50 = distinct !{!50, !44, !51, !52}
!51 = !DILocation(line: 12, column: 110, scope: !27)
!52 = !{!"llvm.loop.mustprogress"}
!53 = !DILocation(line: 13, column: 3, scope: !27)
!54 = !{i64 622}
!55 = !DILocation(line: 14, column: 9, scope: !27)
!56 = !DILocation(line: 14, column: 3, scope: !27)
!57 = !DILocation(line: 14, column: 16, scope: !27)
!58 = !DILocation(line: 14, column: 21, scope: !27)
!59 = !DILocation(line: 15, column: 16, scope: !27)
!60 = !DILocation(line: 15, column: 3, scope: !27)
!61 = !DILocation(line: 16, column: 18, scope: !62)
!62 = distinct !DILexicalBlock(scope: !27, file: !3, line: 15, column: 20)
!63 = !DILocation(line: 16, column: 11, scope: !62)
!64 = !DILocation(line: 17, column: 19, scope: !62)
!65 = !DILocation(line: 17, column: 25, scope: !62)
!66 = !DILocation(line: 17, column: 29, scope: !62)
!67 = !DILocation(line: 17, column: 32, scope: !62)
!68 = !DILocation(line: 17, column: 41, scope: !62)
!69 = !DILocation(line: 17, column: 47, scope: !62)
!70 = !DILocation(line: 17, column: 53, scope: !62)
!71 = !DILocation(line: 0, scope: !62)
!72 = !DILocation(line: 17, column: 12, scope: !62)
!73 = !DILocation(line: 19, column: 1, scope: !27)
!74 = distinct !DISubprogram(name: "twice", scope: !3, file: !3, line: 8, type: !75, scopeLine: 8, flags: DIFlagPrototyped, spFlags: DISPFlagLocalToUnit | DISPFlagDefinition, unit: !2, retainedNodes: !33)
!75 = !DISubroutineType(types: !76)
!76 = !{!77, !80}
!77 = distinct !DICompositeType(tag: DW_TAG_structure_type, name: "pair", file: !3, line: 3, size: 128, elements: !78)
!78 = !{!79, !81}
!79 = !DIDerivedType(tag: DW_TAG_member, name: "left", scope: !77, file: !3, line: 3, baseType: !80, size: 64)
!80 = !DIBasicType(name: "long", size: 64, encoding: DW_ATE_signed)
!81 = !DIDerivedType(tag: DW_TAG_member, name: "right", scope: !77, file: !3, line: 3, baseType: !80, size: 64, offset: 64)
!82 = !DILocalVariable(name: "half", arg: 1, scope: !74, file: !3, line: 8, type: !80)
!83 = !DILocation(line: 8, column: 31, scope: !74)
!84 = !DILocation(line: 8, column: 59, scope: !74)
!85 = !DILocation(line: 8, column: 60, scope: !74)
!86 = !DILocation(line: 8, column: 66, scope: !74)
!87 = !DILocation(line: 8, column: 39, scope: !74)
