; ModuleID = 'sample.c'
source_filename = "sample.c"
target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128"
target triple = "x86_64-pc-linux-gnu"

%struct.node = type { i32, i8, ptr }
%struct.pair = type { i64, i64 }

@calls = internal thread_local global i32 0, align 4, !dbg !0
@nodes = internal global <{ { i32, i8, [3 x i8], ptr }, %struct.node }> <{ { i32, i8, [3 x i8], ptr } { i32 1, i8 0, [3 x i8] zeroinitializer, ptr getelementptr (i8, ptr @nodes, i64 16) }, %struct.node zeroinitializer }>, align 16, !dbg !5

define dso_local i32 @main(i32 noundef %0, ptr noundef %1) #0 !dbg !27 {
  %3 = alloca i32, align 4
  %4 = alloca i32, align 4
  %5 = alloca ptr, align 8
  %6 = alloca ptr, align 8
  %7 = alloca ptr, align 8
  %8 = alloca ptr, align 8
  %9 = alloca i8, align 1
  %10 = alloca %struct.pair, align 8
  store i32 0, ptr %3, align 4
  store i32 %0, ptr %4, align 4
    #dbg_declare(ptr %4, !34, !DIExpression(), !35)
  store ptr %1, ptr %5, align 8
    #dbg_declare(ptr %5, !36, !DIExpression(), !37)
    #dbg_declare(ptr %6, !38, !DIExpression(), !39)
  store ptr @nodes, ptr %6, align 8, !dbg !39
    #dbg_declare(ptr %7, !40, !DIExpression(), !41)
  %11 = load ptr, ptr %6, align 8, !dbg !42
  %12 = getelementptr inbounds nuw %struct.node, ptr %11, i32 0, i32 2, !dbg !43
  %13 = load atomic ptr, ptr %12 seq_cst, align 8, !dbg !43
  store ptr %13, ptr %7, align 8, !dbg !41
  br label %14, !dbg !44

14:                                               ; preds = %29, %2
  %15 = load ptr, ptr %6, align 8, !dbg !45
  %16 = getelementptr inbounds nuw %struct.node, ptr %15, i32 0, i32 2, !dbg !46
  %17 = load ptr, ptr %6, align 8, !dbg !47
  store ptr %17, ptr %8, align 8, !dbg !48
  %18 = load i64, ptr %7, align 8, !dbg !48
  %19 = load i64, ptr %8, align 8, !dbg !48
  %20 = cmpxchg weak ptr %16, i64 %18, i64 %19 release monotonic, align 8, !dbg !48
  %21 = extractvalue { i64, i1 } %20, 0, !dbg !48
  %22 = extractvalue { i64, i1 } %20, 1, !dbg !48
  br i1 %22, label %24, label %23, !dbg !48

23:                                               ; preds = %14
  store i64 %21, ptr %7, align 8, !dbg !48
  br label %24, !dbg !48

24:                                               ; preds = %23, %14
  %25 = zext i1 %22 to i8, !dbg !48
  store i8 %25, ptr %9, align 1, !dbg !48
  %26 = load i8, ptr %9, align 1, !dbg !48
  %27 = trunc i8 %26 to i1, !dbg !48
  %28 = xor i1 %27, true, !dbg !49
  br i1 %28, label %29, label %30, !dbg !44

29:                                               ; preds = %24
  br label %14, !dbg !44, !llvm.loop !50

30:                                               ; preds = %24
  call void asm sideeffect "", "~{memory},~{dirflag},~{fpsr},~{flags}"() #3, !dbg !53, !srcloc !54
  %31 = load i32, ptr %4, align 4, !dbg !55
  %32 = sext i32 %31 to i64, !dbg !56
  %33 = getelementptr inbounds [2 x %struct.node], ptr @nodes, i64 0, i64 %32, !dbg !56
  %34 = getelementptr inbounds nuw %struct.node, ptr %33, i32 0, i32 1, !dbg !57
  %35 = load i8, ptr %34, align 4, !dbg !58
  %36 = and i8 %35, -8, !dbg !58
  %37 = or i8 %36, 5, !dbg !58
  store i8 %37, ptr %34, align 4, !dbg !58
  %38 = call align 4 ptr @llvm.threadlocal.address.p0(ptr align 4 @calls), !dbg !59
  %39 = load i32, ptr %38, align 4, !dbg !60
  %40 = add nsw i32 %39, 1, !dbg !60
  store i32 %40, ptr %38, align 4, !dbg !60
  switch i32 %39, label %43 [
    i32 1, label %41
  ], !dbg !61

41:                                               ; preds = %30
  %42 = call i32 @unknown(), !dbg !62
  store i32 %42, ptr %3, align 4, !dbg !64
  br label %60, !dbg !64

43:                                               ; preds = %30
  %44 = load i32, ptr %4, align 4, !dbg !65
  %45 = icmp sgt i32 %44, 0, !dbg !66
  br i1 %45, label %46, label %57, !dbg !67

46:                                               ; preds = %43
  %47 = call { i64, i64 } @twice(i64 noundef 2), !dbg !68
  %48 = getelementptr inbounds nuw { i64, i64 }, ptr %10, i32 0, i32 0, !dbg !68
  %49 = extractvalue { i64, i64 } %47, 0, !dbg !68
  store i64 %49, ptr %48, align 8, !dbg !68
  %50 = getelementptr inbounds nuw { i64, i64 }, ptr %10, i32 0, i32 1, !dbg !68
  %51 = extractvalue { i64, i64 } %47, 1, !dbg !68
  store i64 %51, ptr %50, align 8, !dbg !68
  %52 = getelementptr inbounds nuw %struct.pair, ptr %10, i32 0, i32 1, !dbg !69
  %53 = load i64, ptr %52, align 8, !dbg !69
  %54 = sitofp i64 %53 to double, !dbg !68
  %55 = fdiv double %54, 1.500000e+00, !dbg !70
  %56 = fcmp ogt double %55, 1.000000e+00, !dbg !71
  br label %57

57:                                               ; preds = %46, %43
  %58 = phi i1 [ false, %43 ], [ %56, %46 ], !dbg !72
  %59 = zext i1 %58 to i32, !dbg !67
  store i32 %59, ptr %3, align 4, !dbg !73
  br label %60, !dbg !73

60:                                               ; preds = %57, %41
  %61 = load i32, ptr %3, align 4, !dbg !74
  ret i32 %61, !dbg !74
}

declare nonnull ptr @llvm.threadlocal.address.p0(ptr nonnull) #1

declare i32 @unknown() #2

define internal { i64, i64 } @twice(i64 noundef %0) #0 !dbg !75 {
  %2 = alloca %struct.pair, align 8
  %3 = alloca i64, align 8
  store i64 %0, ptr %3, align 8
    #dbg_declare(ptr %3, !83, !DIExpression(), !84)
  %4 = getelementptr inbounds nuw %struct.pair, ptr %2, i32 0, i32 0, !dbg !85
  %5 = load i64, ptr %3, align 8, !dbg !86
  store i64 %5, ptr %4, align 8, !dbg !85
  %6 = getelementptr inbounds nuw %struct.pair, ptr %2, i32 0, i32 1, !dbg !85
  %7 = load i64, ptr %3, align 8, !dbg !87
  store i64 %7, ptr %6, align 8, !dbg !85
  %8 = load { i64, i64 }, ptr %2, align 8, !dbg !88
  ret { i64, i64 } %8, !dbg !88
}


!llvm.dbg.cu = !{!2}
!llvm.module.flags = !{!19, !20, !21, !22, !23, !24, !25}
!llvm.ident = !{!26}

!0 = !DIGlobalVariableExpression(var: !1, expr: !DIExpression())
!1 = distinct !DIGlobalVariable(name: "calls", scope: !2, file: !3, line: 5, type: !11, isLocal: true, isDefinition: true)
!2 = distinct !DICompileUnit(language: DW_LANG_C11, file: !3, producer: "Debian clang version 22.1.8 (1~deb12u1)", isOptimized: false, runtimeVersion: 0, emissionKind: FullDebug, globals: !4, splitDebugInlining: false, nameTableKind: None)
!3 = !DIFile(filename: "sample.c", directory: ".", checksumkind: CSK_MD5, checksum: "2e371b0ddc1de3347b545a21ddf094d7")
!4 = !{!0, !5}
!5 = !DIGlobalVariableExpression(var: !6, expr: !DIExpression())
!6 = distinct !DIGlobalVariable(name: "nodes", scope: !2, file: !3, line: 4, type: !7, isLocal: true, isDefinition: true)
!7 = !DICompositeType(tag: DW_TAG_array_type, baseType: !8, size: 256, elements: !17)
!8 = distinct !DICompositeType(tag: DW_TAG_structure_type, name: "node", file: !3, line: 2, size: 128, elements: !9)
!9 = !{!10, !12, !14}
!10 = !DIDerivedType(tag: DW_TAG_member, name: "value", scope: !8, file: !3, line: 2, baseType: !11, size: 32)
!11 = !DIBasicType(name: "int", size: 32, encoding: DW_ATE_signed)
!12 = !DIDerivedType(tag: DW_TAG_member, name: "mark", scope: !8, file: !3, line: 2, baseType: !13, size: 3, offset: 32, flags: DIFlagBitField, extraData: i64 32)
!13 = !DIBasicType(name: "unsigned int", size: 32, encoding: DW_ATE_unsigned)
!14 = !DIDerivedType(tag: DW_TAG_member, name: "next", scope: !8, file: !3, line: 2, baseType: !15, size: 64, offset: 64)
!15 = !DIDerivedType(tag: DW_TAG_atomic_type, baseType: !16)
!16 = !DIDerivedType(tag: DW_TAG_pointer_type, baseType: !8, size: 64)
!17 = !{!18}
!18 = !DISubrange(count: 2)
!19 = !{i32 7, !"Dwarf Version", i32 5}
!20 = !{i32 2, !"Debug Info Version", i32 3}
!21 = !{i32 1, !"wchar_size", i32 4}
!22 = !{i32 8, !"PIC Level", i32 2}
!23 = !{i32 7, !"PIE Level", i32 2}
!24 = !{i32 7, !"uwtable", i32 2}
!25 = !{i32 7, !"frame-pointer", i32 2}
!26 = !{!"Debian clang version 22.1.8 (1~deb12u1)"}
!27 = distinct !DISubprogram(name: "main", scope: !3, file: !3, line: 10, type: !28, scopeLine: 10, flags: DIFlagPrototyped, spFlags: DISPFlagDefinition, unit: !2, retainedNodes: !33)
!28 = !DISubroutineType(types: !29)
!29 = !{!11, !11, !30}
!30 = !DIDerivedType(tag: DW_TAG_pointer_type, baseType: !31, size: 64)
!31 = !DIDerivedType(tag: DW_TAG_pointer_type, baseType: !32, size: 64)
!32 = !DIBasicType(name: "char", size: 8, encoding: DW_ATE_signed_char)
!33 = !{}
!34 = !DILocalVariable(name: "count", arg: 1, scope: !27, file: !3, line: 10, type: !11)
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
!59 = !DILocation(line: 15, column: 11, scope: !27)
!60 = !DILocation(line: 15, column: 16, scope: !27)
!61 = !DILocation(line: 15, column: 3, scope: !27)
!62 = !DILocation(line: 16, column: 18, scope: !63)
!63 = distinct !DILexicalBlock(scope: !27, file: !3, line: 15, column: 20)
!64 = !DILocation(line: 16, column: 11, scope: !63)
!65 = !DILocation(line: 17, column: 19, scope: !63)
!66 = !DILocation(line: 17, column: 25, scope: !63)
!67 = !DILocation(line: 17, column: 29, scope: !63)
!68 = !DILocation(line: 17, column: 32, scope: !63)
!69 = !DILocation(line: 17, column: 41, scope: !63)
!70 = !DILocation(line: 17, column: 47, scope: !63)
!71 = !DILocation(line: 17, column: 53, scope: !63)
!72 = !DILocation(line: 0, scope: !63)
!73 = !DILocation(line: 17, column: 12, scope: !63)
!74 = !DILocation(line: 19, column: 1, scope: !27)
!75 = distinct !DISubprogram(name: "twice", scope: !3, file: !3, line: 8, type: !76, scopeLine: 8, flags: DIFlagPrototyped, spFlags: DISPFlagLocalToUnit | DISPFlagDefinition, unit: !2, retainedNodes: !33)
!76 = !DISubroutineType(types: !77)
!77 = !{!78, !81}
!78 = distinct !DICompositeType(tag: DW_TAG_structure_type, name: "pair", file: !3, line: 3, size: 128, elements: !79)
!79 = !{!80, !82}
!80 = !DIDerivedType(tag: DW_TAG_member, name: "left", scope: !78, file: !3, line: 3, baseType: !81, size: 64)
!81 = !DIBasicType(name: "long", size: 64, encoding: DW_ATE_signed)
!82 = !DIDerivedType(tag: DW_TAG_member, name: "right", scope: !78, file: !3, line: 3, baseType: !81, size: 64, offset: 64)
!83 = !DILocalVariable(name: "half", arg: 1, scope: !75, file: !3, line: 8, type: !81)
!84 = !DILocation(line: 8, column: 31, scope: !75)
!85 = !DILocation(line: 8, column: 59, scope: !75)
!86 = !DILocation(line: 8, column: 60, scope: !75)
!87 = !DILocation(line: 8, column: 66, scope: !75)
!88 = !DILocation(line: 8, column: 39, scope: !75)
